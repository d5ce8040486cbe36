import type { Command } from "commander";
import { helpFooter } from "../exit.js";
import { addInputFlags, addModelFlags, addSolverFlags, type InputFlags } from "../flags.js";
import { addNetworkFlags } from "../network-flags.js";

const EXAMPLES = [
  "siteq verify request.json result.json",
  "siteq solve towns.csv -k 4 --certificate --out result.json",
  "siteq verify towns.csv result.json -k 4",
];

export function registerVerify(program: Command): void {
  const command = program
    .command("verify")
    .summary("recheck a result and its certificate")
    .description(
      "Recheck a result against its request, with none of the solver's code: the solution, its cost, and the " +
        "certificate if there is one. Give the file and the flags that the solve had. It exits with 1 if the " +
        "result is wrong, and says why.",
    )
    .usage("[options] <file> <result>");
  addNetworkFlags(addInputFlags(addSolverFlags(addModelFlags(command))))
    .argument("[result]", "the result as JSON, or the whole job")
    .addHelpText("after", helpFooter(EXAMPLES))
    .action(async (file: string | undefined, result: string | undefined, flags: InputFlags) => {
      // With --costs there need be no file of points, and then the one path is the result's.
      const paths = result === undefined && flags.costs ? { result: file } : { file, result };
      process.exitCode = await (await import("../actions/verify.js")).verify(paths, flags);
    });
}
