import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { readElf } from '../../../adapter/program/elf';
import { debugInfoOfElf } from '../../../adapter/program/linked/from-elf';
import { layOut } from '../../../adapter/program/linked/layout';
import { SourcePaths } from '../../../adapter/program/linked/source-paths';
import { testHost } from '../../support/launch';

/** A program with one of most things that debug information describes. */
export const SAMPLE = {
  'main.c': `#include "shapes.h"
struct shape first = { { 3, -4 }, GREEN, 5, -3, 0x1234567, { 1 }, "square", 0, { { 1, 2, 3 }, { 4, 5, 6 } } };
static const long long big = -5000000000LL;
volatile int sink;
struct hidden *secret;

__attribute__((noinline)) int sum(const struct shape *shape, int rounds) {
  static int calls = 40;
  int total = 0;
  calls++;
  for (int round = 0; round < rounds; round++) {
    int part = area(shape->corner.x + round, shape->corner.y);
    total += part;
    sink = part;
  }
  return total + calls;
}

__attribute__((noinline)) long long widen(int low, char shift) {
  long long wide = big + low;
  point_t local = { low, shift };
  int list[3] = { low, 7, 9 };
  sink = local.x;
  wide += scale(list, local.y);
  sink = list[1];
  return wide * 3;
}

int main(void) {
  const int fixed = -7;
  int result = sum(&first, sink + 2);
  result += widen(result + fixed, sink);
  sink = result;
  return result;
}
`,
  'other.c': `#include "shapes.h"
struct hidden { short depth; } hidden_one = { 9 };
static int twin = 2;
int scale(int *list, int by) {
  list[1] = clamp(by * twin++);
  return list[0] + list[2];
}
`,
  'shapes.h': `typedef struct { int x, y; } point_t;
enum colour { RED = -1, GREEN = 5, BLUE = 200 };
struct shape {
  point_t corner;
  enum colour colour;
  unsigned sides : 3;
  int lean : 7;
  unsigned long long wide : 40;
  union { char tag; unsigned short both; };
  const char *name;
  int (*measure)(struct shape *, char);
  unsigned char grid[2][3];
};
int scale(int *list, int by);
static inline __attribute__((always_inline)) int clamp(int value) {
  if (value < -1000)
    return -1000;
  return value;
}
static inline __attribute__((always_inline)) int area(int width, int height) {
  int product = width * height;
  return clamp(product) + 1;
}
`,
};

export function debugInfoOf(path, bytes = readFileSync(path)) {
  const file = readElf(bytes);
  const { layout } = layOut(file);
  const exists = (source) => testHost.identityOf(source) !== undefined;
  const paths = new SourcePaths({ folder: dirname(path), exists, haveSameText: () => false });
  const info = debugInfoOfElf(file, layout, paths);
  return { info, compiled: info.compiled, layout };
}
