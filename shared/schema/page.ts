import * as z from "zod";

export interface Page<Item> {
  items: Item[];
  /** The `cursor` of the next page, or `null` on the last. */
  next: string | null;
}

export function pageSchema<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ items: z.array(item), next: z.string().nullable() });
}
