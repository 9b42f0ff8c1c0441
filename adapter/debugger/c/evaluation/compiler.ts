// Settles an expression's names and types once, so that a mistake is found before the machine runs.
import { findMisspelled } from '../../../common/spelling';
import { UserError } from '../../../common/user-error';
import type { DataType } from '../../../program/data-types';
import { readRegister } from '../../../x86/registers';
import type { Node } from '../syntax/parser';
import { constant, partOf } from '../values/place';
import { convert, isTrue } from '../values/scalars';
import { typeName } from '../values/type-names';
import * as types from '../values/types';
import type { Names } from './names';
import { balanced, binaryTerm, promotedOperand, truth } from './operators';
import { addressReader, followReference, NO_TYPE, operandOf, targetOf, type Term } from './term';

export function compileTerm(node: Node, names: Names): Term {
  const compile = (child: Node): Term => compileTerm(child, names);
  switch (node.kind) {
    case 'number':
      return { type: node.type, compute: () => node.value };
    case 'string':
      return {
        type: { kind: 'array', element: types.CHAR, count: node.bytes.length },
        place: () => constant(node.bytes),
      };
    case 'name':
      return nameTerm(node.name, names);
    case 'register':
      return {
        type: types.integerType(node.register.width > 16 ? 4 : 2, false),
        compute: ({ machine }) => BigInt(readRegister(machine.cpu, node.register)),
      };
    case 'unary':
      return unaryTerm(node.operator, compile(node.operand), names);
    case 'binary':
      return binaryTerm(node.operator, compile(node.left), compile(node.right), names.program);
    case 'choice':
      return choiceTerm(compile(node.test), compile(node.yes), compile(node.no), names);
    case 'member':
      return memberTerm(compile(node.record), node.name, names);
    case 'index':
      return elementTerm(compile(node.array), compile(node.index), names);
    case 'cast':
      return castTerm(node.type, compile(node.operand), names);
    case 'size': {
      const type = 'type' in node.of ? node.of.type : compile(node.of.operand).type;
      const size = BigInt(types.sizeOf(names.program.resolve(type)));
      return { type: types.integerType(names.addressSize, false), compute: () => size };
    }
  }
}

/** In a C++ method, a name may be a member of `this`. */
function nameTerm(name: string, names: Names): Term {
  if (names.local('this') && !names.local(name)) {
    try {
      return memberTerm(names.term('this'), name, names);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return names.term(name);
}

function unaryTerm(operator: string, term: Term, names: Names): Term {
  if (operator === '&')
    return { type: types.pointerTo(term.type, names.addressSize), compute: addressReader(term) };
  if (operator === '*') return elementTerm(term, undefined, names);
  const { type, read } = promotedOperand(term, names.addressSize);
  if (operator === '!') return { type: types.INT, compute: (frame) => truth(!isTrue(read(frame))) };
  if (type.kind === 'pointer' || (operator === '~' && types.isFloat(type))) {
    throw new UserError(`'${operator}' cannot be applied to ${typeName(term.type)}.`);
  }
  if (operator === '+') return { type, compute: read };
  return { type, compute: (frame) => convert(operator === '-' ? -read(frame) : ~read(frame), type) };
}

function choiceTerm(test: Term, yes: Term, no: Term, { addressSize }: Names): Term {
  const { read } = operandOf(test, addressSize);
  if (types.isRecord(types.plain(yes.type)) && 'place' in yes && 'place' in no) {
    if (typeName(types.plain(yes.type)) === typeName(types.plain(no.type))) {
      return { type: yes.type, place: (frame) => (isTrue(read(frame)) ? yes : no).place(frame) };
    }
  }
  const [a, b] = balanced(promotedOperand(yes, addressSize), promotedOperand(no, addressSize));
  return { type: a.type, compute: (frame) => (isTrue(read(frame)) ? a : b).read(frame) };
}

/** `.` and `->` are both taken for either, as C++ references and Rust need. */
function memberTerm(term: Term, name: string, names: Names): Term {
  const { kind } = types.plain(term.type);
  const record = kind === 'pointer' || kind === 'array' ? elementTerm(term, undefined, names) : term;
  const type = names.program.resolve(record.type);
  if (!types.isRecord(type) || !('place' in record)) {
    throw new UserError(
      `'${name}' cannot be a member of ${typeName(record.type)}, which is not a structure.`,
    );
  }
  if (type.size === undefined) throw new UserError(`${typeName(type)} is declared, but not defined with -g.`);
  const members = types.namedMembers(type);
  const member = members.findLast((each) => each.name === name);
  if (!member) {
    const meant = findMisspelled(
      name,
      members.map((each) => each.name),
    );
    const advice = meant && name.length > 2 ? ` Did you mean '${meant}'?` : '';
    throw new UserError(`${typeName(record.type)} has no member called '${name}'.${advice}`);
  }
  const { offset, bits } = member;
  const size = types.sizeIfKnown(member.type) ?? 0;
  return followReference({
    type: member.type,
    bitCount: bits?.count,
    place: (frame) => partOf(record.place(frame), offset, size, bits),
  });
}

/** `term[index]`, or without an index `*term`. */
function elementTerm(term: Term, index: Term | undefined, names: Names): Term {
  const { program, addressSize } = names;
  const type = types.plain(term.type);
  // An optimiser may keep a small array in registers, where it has no address to add to.
  if (type.kind === 'array' && 'place' in term && (!index || types.isInteger(types.plain(index.type)))) {
    const size = types.sizeOf(type.element);
    const read = index ? operandOf(index, addressSize).read : () => 0n;
    return {
      type: type.element,
      place: (frame) => partOf(term.place(frame), Number(read(frame)) * size, size),
    };
  }
  const pointer = operandOf(index ? binaryTerm('+', term, index, program) : term, addressSize);
  if (pointer.type.kind !== 'pointer') {
    throw new UserError(`${typeName(term.type)} is not a pointer. Cast it to one, as in *(int *)0x7c00.`);
  }
  if (types.plain(pointer.type.target).kind === 'void') {
    throw new UserError('A void * has nothing to show. Cast it first, as in *(char *)p.');
  }
  return targetOf(pointer.type.target, pointer.read);
}

function castTerm(type: DataType, term: Term, names: Names): Term {
  const [to, from] = [names.program.resolve(type), types.plain(term.type)];
  // A symbol without a type is read as what it is cast to.
  if (from.kind === 'opaque' && from.name === NO_TYPE) return { ...term, type };
  if (!types.isScalar(to)) {
    if (to.kind === from.kind && typeName(to) === typeName(from)) return { ...term, type };
    throw new UserError(`A value cannot be cast to ${typeName(type)}. Cast a pointer to it.`);
  }
  const operand = operandOf(term, names.addressSize);
  if ([to, operand.type].some(types.isFloat) && [to, operand.type].some(({ kind }) => kind === 'pointer')) {
    throw new UserError(`${typeName(term.type)} cannot be cast to ${typeName(type)}.`);
  }
  return { type, compute: (frame) => convert(operand.read(frame), to) };
}
