import { constants, deflateRawSync } from 'node:zlib';
import { Zip, ZipPassThrough } from 'fflate';

export type WriteBytes = (bytes: Buffer) => Promise<void> | undefined;

const DEFLATE = 8;
const PIECE_LENGTH = 2 ** 18;

/** Node's zlib is quicker than fflate's own. Pieces that each end in a flush join into one stream. */
class DeflatedFile extends ZipPassThrough {
  override compression = DEFLATE;

  protected override process(piece: Uint8Array, final: boolean): void {
    const finishFlush = final ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
    this.ondata(null, deflateRawSync(piece, { level: 3, finishFlush }), final);
  }
}

/** An archive of text files, written one after another. Nothing reaches `write` before `drain`. */
export class ZipStream {
  readonly #write: WriteBytes;
  readonly #zip: Zip;
  readonly #ready: Uint8Array[] = [];
  #file: DeflatedFile | null = null;
  #text = '';
  #waiting: Promise<void> | undefined;

  constructor(write: WriteBytes) {
    this.#write = write;
    this.#zip = new Zip((error, bytes) => {
      if (error) throw error;
      this.#ready.push(bytes);
    });
  }

  /** Ends the present file and starts the next. */
  file(path: string, text: string): void {
    this.#compress(true);
    this.#file = new DeflatedFile(path);
    this.#zip.add(this.#file);
    this.append(text);
  }

  append(text: string): void {
    this.#text += text;
    if (this.#text.length >= PIECE_LENGTH) this.#compress(false);
  }

  end(): void {
    this.#compress(true);
    this.#zip.end();
  }

  /** Hands over the bytes made so far, never while an earlier write is pending. A failed write fails every later call. */
  drain(): Promise<void> | undefined {
    if (this.#waiting || this.#ready.length === 0) return this.#waiting;
    this.#waiting = this.#write(Buffer.concat(this.#ready.splice(0)))?.then(() => {
      this.#waiting = undefined;
      return this.drain();
    });
    return this.#waiting;
  }

  #compress(final: boolean): void {
    this.#file?.push(Buffer.from(this.#text), final);
    this.#text = '';
  }
}
