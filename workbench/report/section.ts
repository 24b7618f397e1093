import type { Finding } from '../../base/finding.js';
import type { Picture } from '../../pipeline/picture.js';
import type { Codecs } from '../codecs.js';
import type { Comparison } from '../diff.js';
import type { PlanResult } from '../plan.js';
import { html } from './html.js';
import type { ReportRecorder } from './recorder.js';
import { axesView } from './views/axes.js';
import { comparisonView } from './views/comparison.js';
import { consoleView, displayView } from './views/firmware.js';
import { i2cView } from './views/i2c.js';
import { negotiationView } from './views/negotiation.js';
import { type PicturePanel, picturesView } from './views/pictures.js';
import { registersView, shownRegisters } from './views/registers.js';
import { sceneView } from './views/scene.js';
import { resultView, stagesView } from './views/stages.js';
import { type Facts, factsView, problemsView } from './views/summary.js';
import { timelineView } from './views/timeline.js';

/** One capture, check, comparison or scenario. Whatever is left out is not shown. */
export interface ReportSection {
  readonly title: string;
  readonly passed: boolean;
  /** Why it failed, other than findings and the comparison. */
  readonly problems?: readonly string[] | undefined;
  /** Rows of a label and a text, after those that the plan or the recorder gives. */
  readonly facts?: Facts | undefined;
  readonly findings?: readonly Finding[] | undefined;
  /** Gives the scene, the stages, the timeline and the registers. */
  readonly recorder?: ReportRecorder | undefined;
  /** The frame in memory. */
  readonly picture?: Picture | undefined;
  /** Of a firmware image: what its LCD shows, and what it printed. */
  readonly display?: Picture | undefined;
  readonly console?: string | undefined;
  /** Gives the user crop and the negotiation. */
  readonly plan?: PlanResult | undefined;
  readonly comparison?: Comparison | undefined;
  readonly sideBySide?: readonly PicturePanel[] | undefined;
}

/** Plain data, which a worker thread can send. */
export interface RenderedSection {
  readonly title: string;
  readonly passed: boolean;
  readonly html: string;
}

export async function renderSection(section: ReportSection, codecs: Codecs): Promise<RenderedSection> {
  const { title, passed, problems = [], facts = [], picture, plan, comparison } = section;
  const findings = section.findings ?? plan?.findings ?? [];
  const recording = section.recorder?.recording;
  const format = plan?.state.format.pixelformat.trim();
  const overview = [
    recording && (await sceneView(recording, plan, codecs)),
    // A comparison shows the result already.
    picture && !comparison && (await resultView(picture, codecs, format)),
    factsView(facts, plan, recording),
  ];
  const parts = [
    problemsView(problems, findings),
    await Promise.all((section.sideBySide ?? []).map((pictures) => picturesView(pictures, codecs))),
    comparison && (await comparisonView(comparison, codecs)),
    overview.some(Boolean) && html`<div class="overview">${overview}</div>`,
    section.display && (await displayView(section.display, codecs)),
    consoleView(section.console ?? ''),
    recording?.snapshot && (await stagesView(recording.snapshot, codecs, picture, format)),
    recording && timelineView(recording),
    recording && i2cView(recording),
    plan && recording && axesView(recording.board.sensor.bounds, plan),
    plan && negotiationView(plan.negotiations),
    recording && registersView(shownRegisters(recording), findings),
  ];
  return { title, passed, html: html`${parts}`.source };
}
