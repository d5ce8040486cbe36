import { spawnSync } from "node:child_process";

/** Every live process, zombies apart. */
function processes() {
  const { stdout } = spawnSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8" });
  const rows = stdout
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  return rows
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent, , ...args]) => ({ pid: Number(pid), parent: Number(parent), command: args.join(" ") }));
}

export function childrenOf(pid: number, command = /./) {
  return processes()
    .filter((child) => child.parent === pid && command.test(child.command))
    .map((child) => child.pid);
}

export const solversOf = (pid: number) => childrenOf(pid, /pool\/child\.js/);

export const survivors = (pids: number[]) =>
  processes()
    .filter(({ pid }) => pids.includes(pid))
    .map(({ pid }) => pid);
