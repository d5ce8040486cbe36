/** Stops zod from trying `eval`, which the page's security policy forbids. Import this before any schema. */
import { config } from "zod";

config({ jitless: true });
