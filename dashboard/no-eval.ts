/** zod tries `eval` as its schemas are made, which the page's security policy reports. Import this before them. */
import { config } from "zod";

config({ jitless: true });
