import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readAttributes } from '../../adapter/launch';
import { LAYOUTS } from '../../adapter/launch/attributes';
import { BIOS_PROFILES } from '../../emulator';

const { activationEvents, contributes, icon } = JSON.parse(readFileSync('package.json', 'utf8'));
const [{ configurationAttributes, configurationSnippets }] = contributes.debuggers;
const attributes = configurationAttributes.launch.properties;

it('offers the layouts and BIOS profiles that there are', () => {
  expect(attributes.layout.enum).toEqual(LAYOUTS);
  expect(attributes.bios.enum).toEqual(BIOS_PROFILES.map(({ name }) => name));
  expect(attributes.bios.enumDescriptions).toEqual(BIOS_PROFILES.map(({ description }) => description));
});

it('describes each launch attribute, and only those that a launch reads', () => {
  for (const [name, schema] of Object.entries(attributes)) {
    expect(schema.description, name).toMatch(/\.$/);
    const value = schema.default ?? schema.enum?.[0] ?? 'a';
    expect(readAttributes({ [name]: value }, '/os').ignoredKeys, name).toBeUndefined();
  }
});

it.each(configurationSnippets)('has a snippet "$label" that launches', ({ body }) => {
  const filledIn = JSON.stringify(body).replace(/\$\{\d[:|]([^,}]*)[^}]*\}/g, '$1');
  expect(readAttributes(JSON.parse(filledIn), '/os').ignoredKeys).toBeUndefined();
});

it('has a command for each menu item, and a file for each path', () => {
  const commands = contributes.commands.map(({ command }) => command);
  const inMenus = Object.values(contributes.menus).flatMap((items) => items.map(({ command }) => command));
  expect(inMenus.filter((command) => !commands.includes(command))).toEqual([]);
  const steps = contributes.walkthroughs.flatMap((tour) => tour.steps.map(({ media }) => media.markdown));
  const paths = [
    icon,
    ...contributes.grammars.map(({ path }) => path),
    ...contributes.languages.map(({ configuration }) => configuration),
    ...steps,
  ];
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});

it('offers each command on a source for every name that a source can have', () => {
  const patterns = Object.values(contributes.menus)
    .flat()
    .flatMap(({ when = '' }) => /resourceExtname =~ \/(.*?)\/i/.exec(when)?.[1] ?? [])
    .map((pattern) => new RegExp(pattern, 'i'))
    .filter((pattern) => pattern.test('.S'));
  expect(patterns.length).toBeGreaterThan(3);
  expect(
    patterns.filter((pattern) => !['.asm', '.nasm', '.nas'].every((name) => pattern.test(name))),
  ).toEqual([]);
});

it('wakes for, and allows breakpoints in, each language that it debugs', () => {
  const own = contributes.languages.map(({ id }) => id);
  for (const language of contributes.debuggers[0].languages) {
    expect(contributes.breakpoints).toContainEqual({ language });
    if (!own.includes(language)) expect(activationEvents).toContain(`onLanguage:${language}`);
  }
});
