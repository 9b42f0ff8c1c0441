import { type Assembly, decodeSource, detectSyntax, type Diagnostic } from '../../assembler';
import { errorMessage } from '../common/format';
import { LaunchError } from '../common/launch-error';
import { baseName, resolvePath } from '../common/paths';
import { describeForeignFormat } from '../disk/file-formats';
import type { BundledSectors } from '../disk/layouts';
import { isText } from '../disk/text-files';
import { debugInfoOf } from '../program/from-assembly';
import type { Image } from '../program/image';
import type { InferredMedium } from '../project/tool-flags';
import { buildSource, BUNDLED_ORIGINS, isSourcePath } from './build-source';
import type { Host, LaunchAttributes } from './types';

const ROLE_NAMES = { program: 'program', stage2: 'stage 2', source: 'source' };

/** Reads and assembles the programs of one launch, and gathers them and their notes in order. */
export class ImageLoader implements BundledSectors {
  readonly images: Image[] = [];
  readonly notes: string[] = [];
  readonly diagnostics: Diagnostic[] = [];
  programMedium?: InferredMedium;

  constructor(
    private readonly attributes: LaunchAttributes,
    private readonly host: Host,
  ) {}

  load(path: string, role: keyof typeof ROLE_NAMES): Image {
    const contents = this.read(path, ROLE_NAMES[role]);
    if (contents.length === 0) throw new LaunchError(`The ${ROLE_NAMES[role]} ${path} is empty.`);
    if (this.isSource(path, role, contents)) {
      if (role === 'program' && this.attributes.linkerScript)
        this.read(this.attributes.linkerScript, 'linker script');
      // One of `sources` is only looked for in memory, so it may be a part of a larger program.
      const { assembly, notes, medium } = buildSource(path, this.attributes, this.host, {
        leaveOpen: role === 'source' || undefined,
      });
      this.notes.push(...notes);
      if (role === 'program') this.programMedium = medium;
      return this.addAssembled(path, role, assembly);
    }
    const foreign = describeForeignFormat(
      (at, length) => contents.subarray(at, at + length),
      contents.length,
    );
    if (foreign) throw new LaunchError(`The ${ROLE_NAMES[role]} ${path} is ${foreign}`);
    return this.add({ name: baseName(path), path, role, bytes: contents, placements: [] });
  }

  bundled(name: keyof typeof BUNDLED_ORIGINS): Image {
    const path = resolvePath(this.host.bundledDirectory, `${name}.s`);
    const source = this.read(path, 'bundled source');
    const files = { read: () => source };
    const assembly = this.host.assemblies.assemble({ path, files, origin: BUNDLED_ORIGINS[name] });
    return this.addAssembled(path, 'bundled', assembly);
  }

  mbr(): Image {
    return this.bundled('mbr');
  }

  announcer(): { program: Image; digitOffset: number } {
    const program = this.bundled('partition');
    const digit = program.debugInfo?.symbols.find(({ name }) => name === 'number');
    return { program, digitOffset: digit?.offset ?? 0 };
  }

  /** Under a name that does not tell, text in an assembly language is still a source. */
  private isSource(path: string, role: Image['role'], contents: Uint8Array): boolean {
    if (isSourcePath(path)) return true;
    if (!isText(contents)) return false;
    const isNamed = role === 'program' && this.attributes.syntax !== undefined;
    return isNamed || detectSyntax(decodeSource(contents)) !== undefined;
  }

  read(path: string, description: string): Uint8Array {
    let contents;
    try {
      contents = this.host.readFile(path);
    } catch (error) {
      throw new LaunchError(`Cannot read the ${description} ${path}: ${errorMessage(error)}.`);
    }
    if (!contents) throw new LaunchError(`Cannot read the ${description} ${path}: there is no such file.`);
    return contents;
  }

  private addAssembled(path: string, role: Image['role'], assembly: Assembly): Image {
    if (!assembly.ok) throw LaunchError.fromDiagnostics(assembly.diagnostics);
    this.diagnostics.push(...assembly.diagnostics);
    const debugInfo = debugInfoOf(assembly);
    return this.add({ name: baseName(path), path, role, bytes: assembly.bytes, debugInfo, placements: [] });
  }

  private add(image: Image): Image {
    this.images.push(image);
    return image;
  }
}
