import { FootageCache } from './footage-cache.js';
import { runScenario, type Task, type Verdict } from './run-scenario.js';

/** A thread lives for one run of one suite, so this never outlasts a change to an image. */
const cache = new FootageCache();

export default (task: Task): Promise<Verdict> => runScenario(task, cache);
