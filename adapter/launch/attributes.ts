import type { Syntax } from '../../assembler';
import { BIOS_PROFILES, parseKeys } from '../../emulator';
import { errorMessage, hex } from '../common/format';
import { LaunchError } from '../common/launch-error';
import { resolvePath } from '../common/paths';
import { findMisspelled } from '../common/spelling';
import { PARTITION_COUNT } from '../disk/partition-table';
import type { Layout, PartitionAttribute } from '../disk/types';
import type { LaunchAttributes } from './types';

export const SYNTAXES: readonly Syntax[] = ['gas', 'nasm'];
export const LAYOUTS: readonly Layout[] = ['slice', 'mbr', 'floppy', 'raw'];

/** What editors and the debug session keep in a configuration for themselves. */
const FOREIGN_KEYS: readonly string[] = [
  ...['name', 'type', 'request', 'noDebug', 'presentation', 'internalConsoleOptions', 'debugServer'],
  ...['preLaunchTask', 'postDebugTask', 'serverReadyAction', 'suppressMultipleSessionWarning'],
  ...['windows', 'linux', 'osx', 'cwd', 'stopAtStep', 'stopMessage', 'ignoredKeys'],
];

const PARTITION_KEYS = ['type', 'active', 'start', 'sectors'];
const MAX_UINT32 = 0xffffffff;
/** In MiB. */
export const MOST_MEMORY = 512;

type Reader<T> = (value: unknown, name: string) => T;
type Readers = { [K in Exclude<keyof LaunchAttributes, 'ignoredKeys'>]-?: Reader<LaunchAttributes[K]> };

/** Checks a configuration from launch.json or the flags. Relative paths count from `baseDirectory`. */
export function readAttributes(raw: unknown, baseDirectory: string): LaunchAttributes {
  if (!isRecord(raw)) throw wrongValue('The launch configuration', 'an object', raw);
  const readers = attributeReaders(baseDirectory);
  const attributes: Record<string, unknown> = {};
  const ignoredKeys: string[] = [];
  for (const [key, value] of Object.entries(raw)) {
    if (value === undefined || value === null || key.startsWith('__') || FOREIGN_KEYS.includes(key)) continue;
    if (Object.hasOwn(readers, key)) {
      attributes[key] = readers[key as keyof Readers](value, `"${key}"`);
      continue;
    }
    const meant = findMisspelled(key, Object.keys(readers));
    if (meant) throw new LaunchError(`There is no launch attribute "${key}". Did you mean "${meant}"?`);
    ignoredKeys.push(key);
  }
  return ignoredKeys.length > 0 ? { ...attributes, ignoredKeys } : attributes;
}

function attributeReaders(baseDirectory: string): Readers {
  const readPath: Reader<string> = (value, name) => {
    if (typeof value !== 'string' || value === '' || value.includes('\0'))
      throw wrongValue(name, 'a path', value);
    return resolvePath(baseDirectory, value);
  };
  return {
    program: readPath,
    syntax: (value, name) => readChoice(value, name, SYNTAXES),
    defines: readDefines,
    includePaths: listOf(readPath),
    origin: (value, name) => readInteger(value, name, 0, MAX_UINT32),
    linkerScript: readPath,
    layout: (value, name) => readChoice(value, name, LAYOUTS),
    partitions: readPartitions,
    stage2: readPath,
    disk: readPath,
    drives: listOf(readPath),
    cdrom: readPath,
    kernel: readPath,
    append: readText,
    initrd: (value, name) => (Array.isArray(value) ? listOf(readPath)(value, name) : [readPath(value, name)]),
    memory: readMemorySize,
    sources: listOf(readPath),
    symbols: listOf(readPath),
    sourceMap: (value, name) => readFolderMap(value, name, readPath),
    build: readBuild,
    bios: (value, name) =>
      readChoice(
        value,
        name,
        BIOS_PROFILES.map((profile) => profile.name),
      ),
    keys: readKeys,
    serial: readText,
    stopOnEntry: readBoolean,
  };
}

/** Decimal or `0x` hex; undefined for anything else. */
export function parseInteger(text: string): number | undefined {
  return /^\s*(?:0x[\da-f]+|\d+)\s*$/i.test(text) ? Number(text) : undefined;
}

function readInteger(value: unknown, name: string, least: number, most: number): number {
  const number = typeof value === 'string' ? parseInteger(value) : value;
  if (typeof number === 'number' && Number.isInteger(number) && number >= least && number <= most)
    return number;
  throw wrongValue(name, `a whole number from ${least} to ${hex(most)}, in decimal or with 0x`, value);
}

function readMemorySize(value: unknown, name: string): number {
  const size = typeof value === 'string' ? parseInteger(value) : value;
  if (typeof size === 'number' && Number.isInteger(size) && size >= 1 && size <= MOST_MEMORY) return size;
  throw wrongValue(name, `a number of MiB from 1 to ${MOST_MEMORY}`, value);
}

function readText(value: unknown, name: string): string {
  if (typeof value !== 'string') throw wrongValue(name, 'text', value);
  return value;
}

function readBuild(value: unknown, name: string): boolean | string {
  if (typeof value === 'boolean' || (typeof value === 'string' && /^[^-\0\r\n][^\0\r\n]*$/.test(value)))
    return value;
  throw wrongValue(name, 'true, false or the name of a target', value);
}

function readFolderMap(value: unknown, name: string, readPath: Reader<string>): Record<string, string> {
  if (!isRecord(value)) throw wrongValue(name, 'an object such as { "/usr/src": "freebsd" }', value);
  return Object.fromEntries(
    Object.entries(value).map(([from, to]) => [from, readPath(to, `"${from}" in ${name}`)]),
  );
}

function readBoolean(value: unknown, name: string): boolean {
  if (typeof value !== 'boolean') throw wrongValue(name, 'true or false', value);
  return value;
}

function readChoice<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw wrongValue(name, `one of ${choices.join(', ')}`, value);
  return choice;
}

function listOf<T>(readItem: Reader<T>): Reader<T[]> {
  return (value, name) => {
    if (!Array.isArray(value)) throw wrongValue(name, 'a list', value);
    return value.map((item, index) => readItem(item, `Entry ${index + 1} of ${name}`));
  };
}

function readDefines(value: unknown, name: string): Record<string, string> {
  if (!isRecord(value)) throw wrongValue(name, 'an object such as { "FLAGS": "0x80" }', value);
  const defines: [string, string][] = [];
  for (const [key, item] of Object.entries(value)) {
    if (!/^[a-z_.$][\w.$]*(?:\([\w\s,.]*\))?$/i.test(key))
      throw wrongValue(`A name in ${name}`, 'an identifier', key);
    if (item === true || item === null) defines.push([key, '1']);
    else if (typeof item === 'number' || (typeof item === 'string' && !/[\r\n]/.test(item)))
      defines.push([key, String(item)]);
    else if (item !== false)
      throw wrongValue(`${key} in ${name}`, 'a number, one line of text, or true', item);
  }
  return Object.fromEntries(defines);
}

function readKeys(value: unknown, name: string): string {
  const text = readText(value, name);
  try {
    parseKeys(text);
  } catch (error) {
    throw new LaunchError(`In ${name}: ${errorMessage(error)}`);
  }
  return text;
}

function readPartitions(value: unknown, name: string): PartitionAttribute[] {
  if (Array.isArray(value) && value.length > PARTITION_COUNT) {
    throw new LaunchError(
      `${name} has ${value.length} entries, but a partition table holds ${PARTITION_COUNT}.`,
    );
  }
  return listOf((entry) => entry)(value, name).map((entry, slot) =>
    readPartition(entry, `partition ${slot + 1}`),
  );
}

function readPartition(value: unknown, name: string): PartitionAttribute {
  if (!isRecord(value))
    throw wrongValue(`The entry for ${name}`, 'an object such as { "type": "0xa5" }', value);
  const stray = Object.keys(value).find((key) => !PARTITION_KEYS.includes(key));
  if (stray !== undefined)
    throw wrongValue(`A field of ${name}`, `one of ${PARTITION_KEYS.join(', ')}`, stray);
  const { type, active, start, sectors } = value;
  const partition: PartitionAttribute = { type: readInteger(type, `"type" of ${name}`, 0, 0xff) };
  if (active !== undefined) partition.active = readBoolean(active, `"active" of ${name}`);
  if (start !== undefined) partition.start = readInteger(start, `"start" of ${name}`, 0, MAX_UINT32);
  if (sectors !== undefined) {
    partition.sectors = readInteger(
      sectors,
      `"sectors" of ${name}`,
      partition.type === 0 ? 0 : 1,
      MAX_UINT32,
    );
  }
  return partition;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function wrongValue(name: string, expected: string, value: unknown): LaunchError {
  if (value === undefined) return new LaunchError(`${name} is missing; it must be ${expected}.`);
  const shown = JSON.stringify(value);
  return new LaunchError(
    `${name} must be ${expected}, not ${shown.length > 60 ? `${shown.slice(0, 60)}…` : shown}.`,
  );
}
