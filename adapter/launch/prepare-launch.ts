import { parseKeys, SECTOR_SIZE } from '../../emulator';
import { LaunchError } from '../common/launch-error';
import { baseName, isSamePath } from '../common/paths';
import { layOutDisk, type Payload } from '../disk/layouts';
import { openImage } from '../disk/open-image';
import { overlayImage } from '../disk/overlay';
import type { BootDisk, Layout } from '../disk/types';
import type { Image } from '../program/image';
import { sortBootFile } from './boot-file';
import { profileNamed } from './create-machine';
import { followProject } from './follow-project';
import { isBoot1 } from './freebsd-defaults';
import { ImageLoader } from './image-loader';
import { ProgramPayload } from './payload';
import { checkSignature } from './program-fit';
import { withSymbolFiles } from './symbol-files';
import type { Host, Launch, LaunchAttributes } from './types';
import { attachVolumes, withoutBootDisk } from './volumes';

const MBR_ORIGIN = 0x600;

/** Builds the programs and the disk. The caller closes `disk` when done with the launch. */
export function prepareLaunch(given: LaunchAttributes, host: Host): Launch {
  const { attributes, notes, found } = followProject(given, host);
  const launch = prepareBoot(sortBootFile(attributes, host, notes), host);
  launch.notes.unshift(...notes);
  try {
    return withSymbolFiles(launch, found, host);
  } catch (error) {
    launch.disk.close();
    throw error;
  }
}

function prepareBoot(attributes: LaunchAttributes, host: Host): Launch {
  const profile = profileNamed(attributes.bios);
  const keys = parseKeys(attributes.keys ?? '');
  const loader = new ImageLoader(attributes, host);
  const { images, notes, diagnostics } = loader;
  for (const key of attributes.ignoredKeys ?? [])
    notes.push(`"${key}" is not a launch attribute, and was ignored.`);

  if (attributes.kernel !== undefined && attributes.program !== undefined)
    throw new LaunchError('A "kernel" is started without a boot sector, so it cannot go with a "program".');
  const program = attributes.program === undefined ? undefined : loader.load(attributes.program, 'program');
  const layout = program && (attributes.layout ?? defaultLayout(program, attributes, loader));
  const payload = program && layout && loadPayload(program, layout, attributes, loader);
  if (!program && attributes.stage2 !== undefined)
    throw new LaunchError('"stage2" needs a "program" to follow.');
  for (const path of attributes.sources ?? []) {
    if (!images.some((image) => isSamePath(image.path, path))) loader.load(path, 'source');
  }

  let boot: BootDisk & { layout?: Layout };
  if (attributes.disk !== undefined) {
    const image = openImage(attributes.disk, host, notes);
    try {
      const { layout: namedLayout, partitions } = attributes;
      boot = overlayImage(
        image,
        { name: baseName(attributes.disk), payload, layout, namedLayout, partitions },
        loader,
        notes,
      );
    } catch (error) {
      image.close();
      throw error;
    }
  } else if (payload && layout) {
    boot = { layout, ...layOutDisk(layout, payload, attributes.partitions, loader) };
    if (attributes.partitions && !boot.partitions) {
      notes.push(
        `"partitions" was ignored: the ${layout} layout has no table. Set "layout" to slice or mbr.`,
      );
    }
  } else {
    boot = withoutBootDisk(attributes, host);
  }

  const attached = attachVolumes(boot, attributes, loader, host);
  if (!attached.kernel && !profile.media.includes(boot.medium)) {
    notes.push(
      `The ${profile.name} BIOS shows its quirk only when it boots a ${profile.media[0].replace('-', ' ')}.`,
    );
  }
  return { attributes, notes, diagnostics, images, keys, ...boot, ...attached };
}

function defaultLayout(program: Image, attributes: LaunchAttributes, loader: ImageLoader): Layout {
  if (isFreeBsdBoot1(program)) return 'slice';
  if ((program.debugInfo?.segments[0].address ?? attributes.origin) === MBR_ORIGIN) return 'mbr';
  const inferred = attributes.disk === undefined ? loader.programMedium : undefined;
  if (inferred?.medium !== 'floppy') return 'raw';
  loader.notes.push(
    `${inferred.toldBy} starts QEMU with a floppy, so ${program.name} is booted from one. For a hard disk, set "layout" to raw.`,
  );
  return 'floppy';
}

/** In a NASM project, boot1 is just the first of two stages. */
function isFreeBsdBoot1({ path, debugInfo }: Image): boolean {
  return isBoot1(path) && debugInfo?.lines.at(0)?.syntax !== 'nasm';
}

function loadPayload(
  program: Image,
  layout: Layout,
  attributes: LaunchAttributes,
  loader: ImageLoader,
): Payload {
  if (program.bytes.length === 0) {
    throw new LaunchError(`${program.name} assembles to no bytes, so there is nothing to boot.`, {
      programAtFault: true,
    });
  }
  const signatureNote = checkSignature(program);
  if (signatureNote) loader.notes.push(signatureNote);
  if (attributes.stage2 !== undefined)
    return new ProgramPayload(program, loader.load(attributes.stage2, 'stage2'));

  const expectsStage2 = layout === 'slice' || (layout !== 'mbr' && isFreeBsdBoot1(program));
  if (!expectsStage2 || attributes.disk !== undefined || program.bytes.length > SECTOR_SIZE)
    return new ProgramPayload(program);
  loader.notes.push('No "stage2" was given, so a bundled stand-in takes the place of BTX and boot2.');
  return new ProgramPayload(program, loader.bundled('stage2'));
}
