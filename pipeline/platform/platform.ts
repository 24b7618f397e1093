/** All that the core needs of its platform. The `imports` of package.json choose `#platform`: node.ts or browser.ts. */

/** The build makes the kernels twice: in plain SIMD, and in relaxed SIMD, which gives the same bytes sooner. */
export type Flavour = 'plain' | 'relaxed';

export interface Threads<Task, Result> {
  run(task: Task): Promise<Result>;
  on(event: 'error', listener: (error: Error) => void): unknown;
}

export interface Platform {
  /** Throws if the engine lacks the flavour's instructions. */
  compileKernels(flavour: Flavour): WebAssembly.Module;
  /** The cores that the calling thread does not use. */
  spareCores(): number;
  /** Starts threads on a module that the `imports` of package.json name. Absent where threads cannot share memory. */
  readonly startThreads?: <Task, Result>(module: string, count: number) => Threads<Task, Result>;
}
