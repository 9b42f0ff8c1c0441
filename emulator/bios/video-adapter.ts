import { Attribute, BLINK } from '../devices/vga';
import { plural } from '../wording';
import { Bda } from './data-area';
import { ROM_SEGMENT, romFontOffset } from './rom';
import { addressOf, defineServices, type Pc } from './service';
import { ignored } from './video';
import { currentMode, setFontHeight } from './video-modes';

const attributesOf = (pc: Pc): Uint8Array => pc.chipset.vga.state.attribute.values;
const dacOf = (pc: Pc): Uint8Array => pc.chipset.vga.state.dac;
const tableOf = (pc: Pc): number => addressOf(pc, 'es', pc.cpu.dx);
const colourCount = ({ cpu }: Pc): number => Math.min(cpu.cx, 256 - cpu.bl);

function setColours(pc: Pc, components: Uint8Array): void {
  const [dac, first] = [dacOf(pc), pc.cpu.bl * 3];
  for (let index = 0; index < components.length; index++) dac[first + index] = components[index] & 0x3f;
}

const fontService = (subservice: number, height: number) => ({
  service: 0x11,
  subservice,
  name: `use the 8x${height} font`,
  summary: `Selects the font of ${height} lines, which gives ${Math.floor(400 / height)} rows of text.`,
  run: (pc: Pc) => (currentMode(pc).kind === 'text' ? setFontHeight(pc, height) : ignored('not a text mode')),
});

/** The parts of int 10h that deal with the adapter rather than with what is drawn. */
export const VIDEO_ADAPTER_SERVICES = defineServices(0x10, [
  {
    service: 0x0b,
    name: 'set background colour',
    summary: 'With BH = 0, makes colour 0, the usual background, show as colour BL.',
    inputs: 'bh bl',
    request: ({ cpu }) =>
      cpu.bh === 0 ? `set the background to colour ${cpu.bl & 0x0f}` : 'pick a CGA palette',
    run(pc) {
      const { bh, bl } = pc.cpu;
      if (bh !== 0) return ignored('not supported');
      attributesOf(pc)[0] = (bl & 7) | ((bl & 8) << 1);
    },
  },
  {
    service: 0x10,
    subservice: 0x00,
    name: 'set palette register',
    summary: 'Makes text colour BL show as DAC colour BH.',
    inputs: 'bl bh',
    routine: true,
    run(pc) {
      attributesOf(pc)[pc.cpu.bl] = pc.cpu.bh;
    },
  },
  {
    service: 0x10,
    subservice: 0x02,
    name: 'set all palette registers',
    summary: 'Takes the 16 text colours and the border from the table at ES:DX.',
    inputs: 'es dx',
    run(pc) {
      attributesOf(pc).set(pc.memory.readBytes(tableOf(pc), 16));
      attributesOf(pc)[Attribute.overscan] = pc.memory.read8(tableOf(pc) + 16);
    },
  },
  {
    service: 0x10,
    subservice: 0x03,
    name: 'choose blinking or bright backgrounds',
    summary: "An attribute's top bit blinks if BL is 1, and brightens the background if BL is 0.",
    inputs: 'bl',
    request: ({ cpu }) => (cpu.bl & 1 ? 'turn blinking on' : 'turn blinking off'),
    run(pc) {
      const attributes = attributesOf(pc);
      attributes[Attribute.mode] = (attributes[Attribute.mode] & ~BLINK) | (pc.cpu.bl & 1 ? BLINK : 0);
    },
  },
  {
    service: 0x10,
    subservice: 0x07,
    name: 'get palette register',
    summary: 'Returns the DAC colour for text colour BL in BH.',
    inputs: 'bl',
    outputs: 'bh',
    routine: true,
    run(pc) {
      pc.cpu.bh = attributesOf(pc).at(pc.cpu.bl) ?? pc.cpu.bh;
    },
  },
  {
    service: 0x10,
    subservice: 0x10,
    name: 'set colour',
    summary: 'Sets DAC colour BX to red DH, green CH and blue CL, each from 0 to 63.',
    inputs: 'bl dh ch cl',
    routine: true,
    request: ({ cpu }) => `set colour ${cpu.bl} to red ${cpu.dh}, green ${cpu.ch}, blue ${cpu.cl}`,
    run: (pc) => setColours(pc, Uint8Array.of(pc.cpu.dh, pc.cpu.ch, pc.cpu.cl)),
  },
  {
    service: 0x10,
    subservice: 0x12,
    name: 'set colours',
    summary: 'Sets CX DAC colours, starting with BX, from the red, green and blue bytes at ES:DX.',
    inputs: 'bl cx es dx',
    request: ({ cpu }) => `set ${plural(cpu.cx, 'colour')} from number ${cpu.bl}`,
    run: (pc) => setColours(pc, pc.memory.readBytes(tableOf(pc), colourCount(pc) * 3)),
  },
  {
    service: 0x10,
    subservice: 0x15,
    name: 'get colour',
    summary: 'Returns DAC colour BX: red in DH, green in CH, blue in CL.',
    inputs: 'bl',
    outputs: 'dh cx',
    routine: true,
    run(pc) {
      const { cpu } = pc;
      [cpu.dh, cpu.ch, cpu.cl] = dacOf(pc).subarray(cpu.bl * 3);
    },
  },
  {
    service: 0x10,
    subservice: 0x17,
    name: 'get colours',
    summary: 'Writes CX DAC colours, starting with BX, to ES:DX.',
    inputs: 'bl cx es dx',
    run(pc) {
      const start = pc.cpu.bl * 3;
      pc.memory.writeBytes(tableOf(pc), dacOf(pc).slice(start, start + colourCount(pc) * 3));
    },
  },
  fontService(0x11, 14),
  fontService(0x12, 8),
  fontService(0x14, 16),
  {
    service: 0x11,
    subservice: 0x30,
    name: 'get font information',
    summary: 'Returns the character height in CX, the last row in DL, and font BH in ES:BP.',
    inputs: 'bh',
    outputs: 'cx dl es bp',
    run({ cpu, memory }) {
      cpu.cx = memory.read16(Bda.characterHeight);
      cpu.dl = memory.read8(Bda.lastRow);
      cpu.set('es', ROM_SEGMENT);
      cpu.bp = romFontOffset(cpu.bh);
    },
  },
  {
    service: 0x12,
    name: 'get adapter information',
    summary: 'With BL = 10h, returns BH = 0 for colour, the memory size in BL, and the switches in CX.',
    inputs: 'bl',
    outputs: 'bx cx',
    run({ cpu, memory }) {
      if (cpu.bl !== 0x10) return ignored('only BL = 10h is supported');
      cpu.bx = memory.read16(Bda.crtcPort) === 0x3b4 ? 0x0103 : 0x0003;
      cpu.cx = memory.read8(Bda.videoSwitches) & 0x0f;
      return { result: '256 KiB' };
    },
  },
  {
    service: 0x1a,
    subservice: 0x00,
    name: 'get display type',
    summary: 'Returns AL = 1Ah, and BL = 8 for a VGA with a colour monitor.',
    outputs: 'al bx',
    run({ cpu }) {
      [cpu.al, cpu.bx] = [0x1a, 0x0008];
      return { result: 'colour VGA' };
    },
  },
]);
