/** Warnings about a name in shell code that does not give the data which it seems to name. */

import { tables } from "../../../data/origins.ts";
import { type Data, isContainer, isIdentifier, textOf } from "../../../data/value.ts";
import { type Place, warningAt } from "../../../syntax/source.ts";
import { environment } from "../../../system/grants.ts";
import { nearest } from "../../../system/suggest.ts";
import type { TemplateWarning } from "../../../system/warning.ts";
import type { Plan } from "../../language.ts";
import { dollarWarnings } from "./dollar_warnings.ts";
import { type Match, matchesIn, MOST_ITEMS, NameLookup } from "./name_lookup.ts";
import { type Mention, mentionsOf } from "./mentions.ts";
import { type Outline, outlineOf } from "../data/outline.ts";
import { spellingOf } from "../data/variables.ts";

/** Where a written name may end: before `.`, `-` or a blank, but not inside `Prénom`. */
const NAME_END = /(?<=[^\s.[-])(?![\p{L}\p{M}\p{N}_])/gu;
/** `[0]` in `$servers[0]`. */
const INDEX = /\[(\d+)\]/g;

/** The records of `--each` are checked all at once, so each page gives the same warnings. */
const known = new WeakMap<Outline, { records: Data; warnings: TemplateWarning[] }>();

/** `exported` are the variables that `-D` has set. */
export function nameWarnings(plan: Plan, exported: object): TemplateWarning[] {
  const { template, flavour, records } = plan;
  const outline = outlineOf(template, flavour);
  const earlier = known.get(outline);
  if (earlier && earlier.records === records) return earlier.warnings;
  const warnings = new NameCheck(plan, outline, exported).warnings();
  if (records !== undefined) known.set(outline, { records, warnings });
  return warnings;
}

class NameCheck {
  #plan: Plan;
  #outline: Outline;
  #defined: string[];
  #lookup: NameLookup;
  #mentions: Mention[];
  #assigned: Set<string>;
  #loadsCode: boolean;

  constructor(plan: Plan, outline: Outline, exported: object) {
    const { read, assigned, loadsCode } = mentionsOf(plan.template);
    this.#loadsCode = loadsCode;
    const ofData = [...outline.loops, ...outline.documents].map(({ node, name }): Mention => {
      return { place: node, name, following: "", form: "data", isFallback: false };
    });
    this.#plan = plan;
    this.#outline = outline;
    this.#defined = Object.keys(exported).filter((name) => plan.variables.has(name));
    this.#lookup = new NameLookup(plan, outline.loops);
    this.#mentions = [...read, ...ofData];
    this.#assigned = new Set([...assigned, ...Object.keys(exported), ...outline.loops.flatMap(({ key }) => key ?? [])]);
  }

  /** A mistake that is repeated gets one warning, at its first place. */
  warnings(): TemplateWarning[] {
    const checked = new Set<string>();
    const warnings = new Map<string, TemplateWarning>();
    for (const mention of this.#mentions) {
      const id = [mention.name, mention.form, mention.isFallback, mention.decidesExit, mention.following].join(" ");
      if (checked.has(id)) continue;
      checked.add(id);
      const warning = this.#misspelt(mention) ?? this.#replaced(mention) ?? this.#withoutVariable(mention) ??
        this.#shared(mention) ?? this.#hiddenInDocument(mention) ?? this.#nearField(mention) ??
        this.#missingColumn(mention);
      if (warning && !warnings.has(warning.reason)) warnings.set(warning.reason, warning);
    }
    return [...dollarWarnings(this.#plan.template, this.#lookup), ...warnings.values()];
  }

  /** Whether the variable may get its value from the code or the environment, and not from the data. */
  #isOwn(name: string): boolean {
    return this.#assigned.has(name) || (name !== "" && environment(name) !== undefined);
  }

  /** `$db.host`, `${app-name}` or `$r_Prénom`, where the shell's name ends sooner than the writer's. */
  #misspelt(mention: Mention): TemplateWarning | undefined {
    const { place, name, following, form } = mention;
    const isText = form === "plain" && /^[\0-\x7f]/.test(following);
    const mayBeMeant = isText || following.startsWith("[");
    if (following === "" || (mayBeMeant && this.#isOwn(name))) return undefined;
    if (isText && this.#lookup.all(name).some(({ data }) => !isContainer(data))) return undefined;

    for (const written of longerNamesOf(mention)) {
      const [match] = this.#lookup.all(written.replace(INDEX, ".$1"));
      if (!match) continue;
      const shown = { plain: `$${written}`, braced: `\${${written}}`, asked: written, data: written }[form];
      const what = shown === dotted(match) ? "that data" : dotted(match);
      const reason = `${shown} does not give ${what}, since a shell's names hold only A-Z, a-z, 0-9 and _`;
      return warningAt(place, reason, this.#wayTo(match, form === "asked" ? "" : "$"));
    }
    return undefined;
  }

  /** How to reach that data. `sign` stands before a variable. */
  #wayTo({ path }: Match, sign: string): string {
    const name = variableOf(path);
    if (!isIdentifier(`${path[0]}`)) {
      return `load the file under a name, as in --data v=FILE, and write ${sign}v_${name} or use each KEY ITEM in v`;
    }
    const isShared = this.#lookup.of(name).take(MOST_ITEMS).some((matches) => matches.length > 1);
    if (isShared) return `it has no variable of its own; use each KEY ITEM in ${variableOf(path.slice(0, -1))}`;
    return `write ${sign}${name}`;
  }

  /** `each p in posts` under `--each post=posts`. */
  #replaced({ place, name }: Mention): TemplateWarning | undefined {
    const { template: { each }, records } = this.#plan;
    if (!each || records === undefined || this.#isOwn(name)) return undefined;
    const list = variableOf(each.list);
    const isInList = matchesIn((root) => root === list ? records : undefined, name).length > 0;
    if (!isInList || !this.#lookup.all(name).every(({ data }) => data === null)) return undefined;
    const reason = `--each has replaced ${each.list.join(".")} by its record ${each.item}, so ${name} is not set`;
    return warningAt(place, reason, `load the list under a second name too, as in --data all_${list}=PATH`);
  }

  /** `$resources`, where that is a map. */
  #withoutVariable({ place, name, following, form, isFallback }: Mention): TemplateWarning | undefined {
    const isDeliberate = isFallback || (form === "braced" && following.startsWith("+"));
    if (form === "asked" || form === "data" || isDeliberate || this.#loadsCode || this.#isOwn(name)) return undefined;
    let kind: string | undefined;
    for (const { data } of this.#lookup.all(name)) {
      if (data === null || (Array.isArray(data) && data.length === 0)) continue;
      if (hasVariable(data)) return undefined;
      kind ??= Array.isArray(data) ? "a list of maps or lists" : "a map";
    }
    if (kind === undefined || this.#lookup.isRecursive(name)) return undefined;
    const hint = `test it with tpl_has ${name}, and write it with ${name} |> toyaml`;
    return warningAt(place, `$${name} is never set, since ${name} is ${kind}`, hint);
  }

  /** `$db_host`, where the data has both `db.host` and `db_host`. */
  #shared({ place, name, form }: Mention): TemplateWarning | undefined {
    if (!name.includes("_")) return undefined;
    const takesContainers = form === "asked" || form === "data";
    for (const matches of this.#lookup.of(name).take(MOST_ITEMS)) {
      const [first, ...others] = matches.filter(({ data }) => takesContainers || hasVariable(data));
      const second = others.find(({ data }) => differs(data, first.data));
      if (!second) continue;
      const isDefined = this.#defined.includes(name) && [first, second].some(({ path }) => path.length === 1);
      if (isDefined) return this.#hiddenByDefine(place, name, first.path.length > 1 ? first : second);
      const reason = `the keys ${dotted(first)} and ${dotted(second)} share the variable ${name}`;
      return warningAt(place, reason, "rename one of the keys, or reach each by a loop: each KEY ITEM in NAME");
    }
    return undefined;
  }

  /** `db |> toyaml` or `each key item in db`, which do not see what `-D db_host=…` has set. */
  #hiddenInDocument({ place, name }: Mention): TemplateWarning | undefined {
    const { documents, loops } = this.#outline;
    if (![...documents, ...loops].some(({ node }) => node === place)) return undefined;
    const { variables } = this.#plan;
    for (const defined of this.#defined.filter((other) => other.startsWith(`${name}_`))) {
      const matches = matchesIn((root) => variables.get(root), defined);
      const hidden = matches.find(({ data }) => differs(data, variables.get(defined)!));
      if (hidden) return this.#hiddenByDefine(place, defined, hidden);
      const [map] = matchesIn((root) => variables.get(root), name).filter(({ data }) => data instanceof Map);
      if (!map || matches.length > 1) continue;
      const hint = `if it should, use --set ${dotted(map)}.${defined.slice(name.length + 1)}=VALUE`;
      return warningAt(place, `-D ${defined} adds no key to ${dotted(map)}`, hint);
    }
    return undefined;
  }

  /** `tpl_has row_Owes`, where no row has that field and the column is called `Owed`. */
  #nearField({ place, name, form }: Mention): TemplateWarning | undefined {
    const items = [this.#plan.template.each?.item, ...this.#outline.loops.map(({ item }) => item)];
    const item = items.find((item) => item !== undefined && name.startsWith(`${item}_`));
    if (item === undefined || form === "braced" || this.#isOwn(name)) return undefined;
    if (this.#lookup.all(name).some(() => true)) return undefined;
    const fields = this.#lookup.all(item).take(MOST_ITEMS).flatMap(({ data }) =>
      data instanceof Map ? data.keys() : []
    );
    const variables = new Set(fields.map((field) => variableOf([item, field])));
    const unused = variables.difference(new Set(this.#mentions.map((mention) => mention.name)));
    const near = unused.values().find((variable) =>
      isSlipOf(name.slice(item.length + 1), variable.slice(item.length + 1))
    );
    return near === undefined ? undefined : warningAt(place, `no item has the field ${name}`, `did you mean ${near}?`);
  }

  /** `tpl_has row_Owes || exit`, where the table has no such column. In other data, a field may well be absent. */
  #missingColumn({ place, name, decidesExit }: Mention): TemplateWarning | undefined {
    const { template: { each }, records } = this.#plan;
    if (!decidesExit || !each || !Array.isArray(records) || !tables.has(records)) return undefined;
    if (!name.startsWith(`${each.item}_`)) return undefined;
    if (this.#isOwn(name) || this.#lookup.all(name).some(() => true)) return undefined;
    const [row] = records;
    const columns = row instanceof Map ? Array.from(row.keys(), (column) => variableOf([each.item, column])) : [];
    const reason = `the table has no column for ${name}, so this test fails for every row`;
    return warningAt(place, reason, `its columns are ${columns.join(", ")}`);
  }

  #hiddenByDefine(place: Place, name: string, hidden: Match): TemplateWarning {
    const reason = `-D ${name} hides the key ${dotted(hidden)}, but does not change it`;
    const isOfRecord = hidden.path[0] === this.#plan.template.each?.item;
    const hint = isOfRecord ? "give -D another name, and let the template choose" : `use --set ${dotted(hidden)}=VALUE`;
    return warningAt(place, reason, hint);
  }
}

/** What the writer may have taken for the name, with the longest first. */
function longerNamesOf({ name, following }: Mention): string[] {
  const whole = name + following;
  const ends = Array.from(whole.matchAll(NAME_END), ({ index }) => index);
  return ends.filter((end) => end > name.length).reverse().map((end) => whole.slice(0, end));
}

/**
 * Whether `written` misspells `field`, or lacks the end that symbols give it, as `Due (€)` is `Due____`. Short names such
 * as `id` and `ip` are alike by chance, so they do not count as misspellings.
 */
function isSlipOf(written: string, field: string): boolean {
  const [ours, theirs] = [written.toLowerCase(), field.toLowerCase()];
  if (theirs === ours || theirs === `${ours}_` || theirs.startsWith(`${ours}__`)) return true;
  return ours.length >= 4 && ours[0] === theirs[0] && nearest(ours, [theirs]) !== undefined;
}

/** A map has none, nor has a list that holds a list or a map. */
function hasVariable(data: Data): boolean {
  return Array.isArray(data) ? !data.some(isContainer) : !isContainer(data);
}

function differs(one: Data, other: Data): boolean {
  return isContainer(one) || isContainer(other) ? one !== other : textOf(one) !== textOf(other);
}

function dotted({ path }: Match): string {
  return path.join(".");
}

function variableOf(path: readonly (string | number)[]): string {
  return path.map(spellingOf).join("_");
}
