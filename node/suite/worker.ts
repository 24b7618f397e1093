import { FootageCache } from './footage-cache.js';
import { runScenario, type ScenarioVerdict, type Task } from './run-scenario.js';

/** A thread lives for one run of one suite, so this never outlasts a change to an image. */
const cache = new FootageCache();

export default (task: Task): Promise<ScenarioVerdict> => runScenario(task, cache);
