/**
 * Shared data for a worker, in small pieces. A fork costs as much as the worker is large, and an interpreter that has
 * read all of it at once stays several times as large as the data.
 *
 * A piece is the literal of `[PATH, PART]`, and ends in NUL and a line break. PATH has the keys on the way to a list or a map, and PART
 * has members to add to that. The data starts as an empty map.
 *
 * @module
 */

import { type Data, isContainer, literal, type Notation, Numeral, type Variables } from "../../data/value.ts";

type Member = [key: string | number, item: Data];

/** About how many characters a piece has. */
const PIECE = 2 ** 16;
/** About what a member takes, apart from its text. */
const OVERHEAD = 8;

export function* sharedPiecesOf(shared: Variables, notation: Notation): Generator<string> {
  for (const piece of piecesOf(shared, [])) yield `${literal(piece, notation)}\0\n`;
}

function* piecesOf(container: Data[] | Variables, path: Data[]): Generator<Data> {
  let members: Member[] = [];
  let room = PIECE;
  function takePiece(): Data {
    const taken = members;
    members = [];
    room = PIECE;
    return [path, Array.isArray(container) ? taken.map(([, item]) => item) : new Map(taken as [string, Data][])];
  }

  for (const [key, item] of container.entries()) {
    const size = PIECE - roomAfter(item, PIECE);
    if (size > PIECE && isContainer(item)) {
      members.push([key, Array.isArray(item) ? [] : new Map()]);
      yield takePiece();
      yield* piecesOf(item, [...path, typeof key === "string" ? key : new Numeral(`${key}`)]);
      continue;
    }
    members.push([key, item]);
    room -= size;
    if (room < 0) yield takePiece();
  }
  yield takePiece();
}

/** What is left of `room` characters after `data`. It stops counting below 0, so its cost has a bound. */
export function roomAfter(data: Data, room: number): number {
  if (!isContainer(data)) return room - (typeof data === "string" ? data.length : 0) - OVERHEAD;
  for (const item of data.values()) {
    if (room < 0) break;
    room = roomAfter(item, room - OVERHEAD);
  }
  return room;
}
