// The scopes that both grammars give, without the language's name.
export const LABEL = 'entity.name.function.label';
export const MNEMONIC = 'keyword.other.mnemonic';
export const REGISTER = 'support.type.register';
export const SYMBOL = 'variable.other.symbol';
export const DIRECTIVE = 'keyword.control.directive';
export const PREPROCESSOR = 'keyword.control.directive.preprocessor';
export const PREFIX = 'storage.modifier.prefix';
