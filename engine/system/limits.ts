/** A bound on input, and how an error names it. */
export interface Limit {
  most: number;
  name: string;
}

export const TEMPLATE_SIZE: Limit = { most: 2 ** 30, name: "the limit of 1 GiB for a template with its includes" };
export const DATA_SIZE: Limit = { most: 64 * 2 ** 20, name: "the limit of 64 MiB for a data file" };
export const REGIONS_SIZE: Limit = { most: 2 ** 27, name: "the limit of 128 MiB for a file with regions" };
export const INCLUDE_DEPTH: Limit = { most: 64, name: "the limit of 64 nested includes" };
export const DATA_DEPTH: Limit = { most: 100, name: "the limit of 100 nested levels in data" };
