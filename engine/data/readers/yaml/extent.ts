/** YAML's aliases can make a small file stand for a huge one. This adds up what they stand for, and expands none. */

import { type Event, EVENT_ID } from "npm:js-yaml@5.6.0";
import { DATA_SIZE } from "../../../system/limits.ts";
import type { DataReader } from "../reader.ts";

/** What a node costs beyond its text, as quotes and a comma do in JSON. */
const NODE_SIZE = 3;

/** How large and how deep a node is, with its aliases expanded. */
interface Extent {
  size: number;
  depth: number;
}

/** Refuses data that is too large or too deep. */
export function checkExtent(events: Event[], reader: DataReader): void {
  const anchors = new Map<string, Extent>();
  /** The document, and the lists and maps in it, that have not ended yet. Each has the total from before its start. */
  const open: { extent: Extent; from: number }[] = [];
  let total = 0;

  function addToParent({ depth }: Extent): void {
    const parent = open.at(-1)?.extent;
    if (parent) parent.depth = Math.max(parent.depth, depth + 1);
  }

  for (const event of events) {
    if (event.type === EVENT_ID.POP) {
      const { extent, from } = open.pop()!;
      extent.size = total - from;
      addToParent(extent);
    } else if (event.type === EVENT_ID.SCALAR) {
      const size = NODE_SIZE + event.valueEnd - event.valueStart;
      total += size;
      if (event.anchorStart >= 0) anchors.set(anchorOf(event, reader), { size, depth: 0 });
    } else if (event.type === EVENT_ID.ALIAS) {
      const extent = anchors.get(anchorOf(event, reader)) ?? { size: 0, depth: 0 };
      reader.checkDepth(open.length - 1 + extent.depth, event.anchorStart);
      total += extent.size;
      if (total > DATA_SIZE.most) {
        throw reader.error(`with this alias expanded, the data is larger than ${DATA_SIZE.name}`, event.anchorStart);
      }
      addToParent(extent);
    } else {
      // Until it ends, its size is endless: that is what an alias inside its own anchor would come to.
      const extent = { size: Infinity, depth: 1 };
      if (event.type !== EVENT_ID.DOCUMENT) {
        reader.checkDepth(open.length, event.start);
        if (event.anchorStart >= 0) anchors.set(anchorOf(event, reader), extent);
      }
      open.push({ extent, from: total });
      total += NODE_SIZE;
    }
  }
}

/** The name after `&` or `*`. */
export function anchorOf(event: { anchorStart: number; anchorEnd: number }, { text }: DataReader): string {
  return text.slice(event.anchorStart, event.anchorEnd);
}
