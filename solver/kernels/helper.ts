/** A thread of the solver process that runs chunks of kernels, and nothing else. It ends with the process. */
import { workerData } from "node:worker_threads";
import { Board } from "./board.js";

export interface HelperData {
  thread: number;
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  board: SharedArrayBuffer;
}

const { thread, module, memory, board } = workerData as HelperData;
new Board(Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports), board).help(thread);
