import type { Task } from "../../engine/scheduler.js";
import { COVERING_FORM } from "../../model/reductions.js";
import type { Context, Technique } from "../context.js";
import { COVERING } from "./lists.js";
import { SwapSearch } from "./swaps.js";

/** The swap search takes the place of relocation and of the neighbourhoods. */
export const covering: Technique = {
  ...COVERING_FORM,
  start(context: Context): Task | null {
    const { workspace, scheduler } = context;
    if (!workspace.prepared.isCovering) return null;
    const swaps = new SwapSearch(workspace);
    Object.assign(context, { descent: swaps, coverLists: swaps.lists, rootEarns: COVERING.rootEarns });
    scheduler.credit = COVERING.firstWorkPerPair * swaps.lists.pairCount;
    return { improve: swaps.improve(scheduler.turnWork) };
  },
};
