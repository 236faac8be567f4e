/** Stands in for `ByteSliceStream`, for a slice from the start. It ends after the byte at `last`. */
export class ByteSliceStream extends TransformStream<Uint8Array, Uint8Array> {
  constructor(_first: 0, last: number) {
    let left = last + 1;
    super({
      transform(chunk, controller): void {
        controller.enqueue(chunk.subarray(0, left));
        if ((left -= chunk.length) <= 0) controller.terminate();
      },
    });
  }
}
