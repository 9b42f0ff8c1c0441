import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { buildSource, createMachine } from '../../adapter/launch';
import { parseKeys } from '../../emulator';
import { EXAMPLES, launchFile, testHost } from '../support/launch';
import { runNasm } from '../support/nasm';
import { describeWith } from '../support/oracles';

const SNAKE = join(EXAMPLES, 'snake/snake.asm');
const LOOKS = { head: 0x0a, body: 0x02, food: 0x0c };
const STEPS = { Up: -40, Down: 40, Left: -1, Right: 1 };

/** Plays by the keyboard and the screen alone. Squares are numbered 40 to a row. */
function startGame(bios = 'standard') {
  const machine = createMachine(launchFile(SNAKE), { bios });
  const squares = (look) => {
    const { cells } = machine.screen();
    return Array.from({ length: 1000 }, (_, square) => square).filter(
      (square) => cells[square * 4 + 1] === LOOKS[look],
    );
  };
  const game = {
    squares,
    head: () => squares('head')[0],
    heading: () => machine.screenText()[0].replace(/ +/g, ' '),
    isWall: (square) => machine.screen().cells[square * 4] === 0xb1,
    press: (name) => machine.pressKey(parseKeys(`<${name}>`)[0]),
    /** Runs until the game has slept so often, or waits for a key. */
    sleep(times) {
      for (let left = times; left > 0; left--) {
        const { kind } = machine.run(100_000);
        if (kind === 'key-wait') return;
        expect(kind).toBe('idle');
      }
    },
    move(key = undefined) {
      const before = game.head();
      if (key) game.press(key);
      for (let tries = 0; tries < 20 && game.head() === before; tries++) game.sleep(1);
    },
    /** Takes the free step that leads nearest to the food. */
    chaseFood() {
      const [head, [food], body] = [game.head(), squares('food'), squares('body')];
      const distance = (square) =>
        Math.abs((square % 40) - (food % 40)) + Math.abs(Math.floor(square / 40) - Math.floor(food / 40));
      const [[key]] = Object.entries(STEPS)
        .filter(([, step]) => !game.isWall(head + step) && !body.includes(head + step) && step !== -game.step)
        .sort(([, a], [, b]) => distance(head + a) - distance(head + b));
      game.step = STEPS[key];
      game.move(key);
    },
    eat(count) {
      for (let moves = 0; moves < 500 && squares('body').length < count; moves++) game.chaseFood();
    },
  };
  game.sleep(10);
  return game;
}

describeWith(['nasm'], 'the NASM examples', () => {
  it.each(['snake/snake.asm', 'hello/hello.asm'])("%s has nasm's bytes", (name) => {
    const program = join(EXAMPLES, name);
    const { assembly } = buildSource(program, { program }, testHost);
    expect(assembly.diagnostics).toEqual([]);
    expect(runNasm(readFileSync(program))).toEqual({ bytes: assembly.bytes, warnings: '' });
  });
});

describe('snake', () => {
  it.each(['standard', 'dirty-registers', 'cs-07c0'])(
    'lies still until a key, then goes where it is steered, on %s',
    (bios) => {
      const game = startGame(bios);
      expect([game.heading(), game.head(), game.squares('food').length]).toEqual(['Score 000', 500, 1]);
      const heads = ['Up', undefined, 'Left', 'Down', 'Right'].map((key) => {
        game.move(key);
        return game.head();
      });
      expect(heads).toEqual([460, 420, 419, 459, 460]);
    },
  );

  it('does not turn back on itself', () => {
    const game = startGame();
    game.move('Right');
    game.move('Left');
    expect(game.head()).toBe(502);
  });

  it('grows and scores with each meal', () => {
    const game = startGame();
    game.eat(11);
    expect([game.heading(), game.squares('body').length, game.squares('food').length]).toEqual([
      'Score 011',
      11,
      1,
    ]);
  });

  it('ends when it bites itself', () => {
    const game = startGame();
    game.eat(5);
    const round = ['Up', 'Right', 'Down', 'Left'];
    const facing = round.findIndex((key) => STEPS[key] === game.step);
    for (const turn of [1, 2, 3]) game.move(round[(facing + turn) % 4]);
    expect(game.heading()).toBe('Score 005 Game over: press Space');
  });

  it('ends at a wall, and starts again with Space', () => {
    const game = startGame();
    game.press('Up');
    game.sleep(100);
    expect(game.heading()).toMatch(/Game over: press Space$/);
    expect(game.squares('body')).toContain(100);
    game.press('Space');
    game.sleep(10);
    expect([game.heading(), game.head(), game.squares('body')]).toEqual(['Score 000', 500, []]);
  });
});

it('hello.asm prints its line', () => {
  const machine = createMachine(launchFile(join(EXAMPLES, 'hello/hello.asm')));
  machine.run(100_000);
  expect(machine.screenText()).toContain('Hello from the boot sector!');
});
