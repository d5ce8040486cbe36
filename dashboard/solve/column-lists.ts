/** The choices that list columns, as `column 4,column 5`, `orders=column 6` or `column 7:max=1`. */

export interface ListedColumn {
  /** The further demand that the column limits. */
  demand?: string;
  column: string;
  min?: string;
  max?: string;
}

export function listedColumns(choice: string | undefined): ListedColumn[] {
  return (choice ? choice.split(",") : []).map((item) => {
    const [, demand, column, min, max] = /^(?:([^=:]*)=)?(.*?)(?::min=([^:]*))?(?::max=([^:]*))?$/s.exec(item) ?? [];
    return { demand, column, min, max };
  });
}

/** A demand's name without the marks that divide a list. The reader finds it all the same. */
export function listable(demand: string): string {
  return demand.replace(/[,=:]/g, " ");
}

export function listText(items: ListedColumn[], between: string = ","): string {
  const textOf = ({ demand, column, min, max }: ListedColumn): string =>
    `${demand ? `${listable(demand)}=` : ""}${column}${min ? `:min=${min}` : ""}${max ? `:max=${max}` : ""}`;
  return items.map(textOf).join(between);
}
