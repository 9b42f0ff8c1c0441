/** A notification would make a command link of `[text](command:...)` in a user's text. */
export const withoutLinks = (text: string): string => text.replaceAll('](', '] (');
