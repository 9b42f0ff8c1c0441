import { useEffect, useState } from 'preact/hooks';

/** The shape of the area below the editor. styles/wide.css has the same query. */
const WIDE = window.matchMedia('(min-width: 760px) and (min-aspect-ratio: 3/2)');

export function useIsWide(): boolean {
  const [isWide, setIsWide] = useState(WIDE.matches);
  useEffect(() => {
    const update = () => setIsWide(WIDE.matches);
    update();
    WIDE.addEventListener('change', update);
    return () => WIDE.removeEventListener('change', update);
  }, []);
  return isWide;
}
