import { basename } from 'node:path';
import * as vscode from 'vscode';
import { isFile } from '../../adapter/common/files';
import { errorMessage } from '../../adapter/common/format';
import { relativePath } from '../../adapter/common/paths';
import { type Host, type LaunchAttributes, LaunchError } from '../../adapter/launch';
import { findProject, type Project, standsForProject } from '../../adapter/launch/find-project';
import { freshKernel } from '../../adapter/launch/fresh-kernel';
import { describeBuild } from '../../adapter/launch/project-build';
import { staleFiles } from '../../adapter/project/plan/freshness';
import { bootFileOf, type Plan } from '../../adapter/project/plan/plan';
import { walk } from '../../adapter/project/walk';
import { withoutLinks } from '../common/notifications';
import { type Configuration, namedEntry, projectEntry, substitute } from '../project/configurations';
import { placeOf, readConfigurations, updateLaunchJson } from '../project/launch-json';
import { portablePath } from '../project/paths';
import { pickImage } from './pick-image';
import { bootInstead, type ProjectBuilds, startKernelTitle } from './project-builds';

const offerFor = ({ targets }: Plan): string => `Run \`${describeBuild(targets)}\` and boot it`;

/** Undefined also where the launch would fail for want of one. */
export function projectOf(attributes: LaunchAttributes, host: Host): Project | undefined {
  try {
    return findProject(attributes, host);
  } catch (error) {
    if (error instanceof LaunchError) return undefined;
    throw error;
  }
}

/** Asks once whether to build a project, and keeps the answer in launch.json. */
export class ProjectOffer {
  /** Boot sectors whose offer has been shown in this window. */
  private readonly offered = new Set<string>();

  constructor(
    private readonly host: Host,
    private readonly builds: ProjectBuilds,
  ) {}

  /** What to change in the configuration; undefined if the user has backed out. */
  async settle(attributes: LaunchAttributes): Promise<Configuration | undefined> {
    const { program, build, disk, kernel, cdrom } = attributes;
    if (program === undefined || [build, disk, kernel, cdrom].some((given) => given !== undefined)) return {};
    const project = projectOf(attributes, this.host);
    const place = placeOf(program);
    const configurations = readConfigurations(place);
    const hasOwnEntry = namedEntry(configurations, place) !== undefined;
    const saved = hasOwnEntry
      ? undefined
      : projectEntry(configurations, place, project?.plan.builder?.makefile);

    if (project?.relation === 'image') return {};
    if (project?.relation === 'boots alone') {
      if (saved?.build) return substitute(saved, place);
      if (!hasOwnEntry && saved?.build === undefined) void this.offerWhole(program, project.plan);
      return {};
    }
    if (!project && !standsForProject(program, this.host)) return {};
    if (saved && ['build', 'disk', 'kernel', 'cdrom'].some((key) => key in saved))
      return substitute(saved, place);
    if (!project || project.others.length > 0)
      return pickImage(project?.plan.folder ?? place.folder, this.host);
    const { builder, targets } = project.plan;
    if (!builder || targets.length === 0) return {};
    const answer = await this.ask(project.plan, hasOwnEntry ? program : builder.makefile);
    if (answer && hasOwnEntry) delete answer.name;
    return answer && { ...substitute(saved ?? {}, place), ...answer };
  }

  private async ask(plan: Plan, program: string): Promise<Configuration | undefined> {
    const { host } = this;
    const image = bootFileOf(plan.setup, host);
    const name = basename(image);
    const choices = new Map<string, Configuration>([[offerFor(plan), { build: plan.targets.join(' ') }]]);
    const entries = walk(plan.folder, host).files;
    const stale = staleFiles(plan, entries, host);
    if (isFile(image, host)) choices.set(`Boot ${name} as it is`, { build: false });
    const kernel = freshKernel(plan, host, entries);
    if (kernel) choices.set(startKernelTitle(kernel), { build: false, kernel });

    const steps = plan.builder?.workOf(...plan.targets).steps ?? [];
    const detail = [
      `${plan.toldBy ? `According to ${plan.toldBy}, this project boots` : 'This project makes'} ${relativePath(plan.folder, image)}.`,
      isFile(image, host) ? stale.at(0) : 'It has not been built yet.',
      steps.some(({ asRoot }) => asRoot) && 'The build uses sudo.',
      'Your answer is saved in launch.json.',
    ];
    const message = `Build ${name} before booting it?`;
    const options = { modal: true, detail: detail.filter(Boolean).join(' ') };
    const answer = choices.get(
      (await vscode.window.showInformationMessage(message, options, ...choices.keys())) ?? '',
    );
    return answer && this.save(program, plan, answer);
  }

  /** The boot sector is running by now, so nothing waits for the answer. */
  private async offerWhole(source: string, plan: Plan): Promise<void> {
    if (!plan.builder || plan.targets.length === 0 || this.offered.has(source)) return;
    this.offered.add(source);
    const image = basename(bootFileOf(plan.setup, this.host));
    const message = `${basename(source)} is booted alone, but the project's ${image} holds more.`;
    const answer = await vscode.window.showInformationMessage(
      withoutLinks(message),
      offerFor(plan),
      'Always boot it alone',
    );
    if (answer === undefined) return;
    if (answer !== offerFor(plan))
      return void (await this.save(source, plan, { build: false }, basename(source)));
    const whole = await this.save(plan.builder.makefile, plan, { build: plan.targets.join(' ') });
    await bootInstead(whole, source);
  }

  /** A launch.json that cannot be written does not hold this launch up. */
  private async save(
    program: string,
    plan: Plan,
    answer: Configuration,
    name = basename(typeof answer.kernel === 'string' ? answer.kernel : bootFileOf(plan.setup, this.host)),
  ): Promise<Configuration> {
    if (answer.build) await this.builds.allow(plan.builder?.folder ?? plan.folder);
    const { folder } = placeOf(program);
    const kernel = typeof answer.kernel === 'string' ? { kernel: portablePath(folder, answer.kernel) } : {};
    try {
      await updateLaunchJson(program, (entry) => Object.assign(entry, answer, kernel), { name });
    } catch (error) {
      void vscode.window.showWarningMessage(
        withoutLinks(`Your answer was not saved. ${errorMessage(error)}`),
      );
    }
    return { name, program, ...answer };
  }
}
