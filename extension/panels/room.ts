import type { Size } from './protocol';

/** What VS Code's Decrease Editor Height gives to the area below the editor. An extension cannot set a size. */
const STEP = 60;
/** Every panel fits in the first height, and has full-size text in the second. */
const LEAST_HEIGHT = 250;
const ROOMY_HEIGHT = 320;

/** How many times to grow a view of this size. A view that is not low and wide is not below the editor. */
export function stepsToGrow({ width, height }: Size): number {
  if (height >= ROOMY_HEIGHT || width < 2 * height) return 0;
  return Math.max(1, Math.ceil((LEAST_HEIGHT - height) / STEP));
}
