import { invalid } from "./diagnostic.js";

const HEAD_BYTES = 512;
/** Bytes 0x80 to 0x9f of Windows-1252. Some versions of Node decode them as Latin-1. */
const WINDOWS_CHARACTERS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const SAVE_AS_TEXT = "save a table as CSV, and a spec as plain text, in UTF-8";
const SIGNATURES: readonly (readonly [start: string, what: string])[] = [
  ["PK\x03\x04", "a spreadsheet (.xlsx, .ods) or another zip archive"],
  ["\xd0\xcf\x11\xe0", "a spreadsheet (.xls) or another Office document"],
  ["\x1f\x8b", "a gzip archive"],
  ["%PDF-", "a PDF document"],
  ["\x93NUMPY", "a NumPy array"],
  ["{\\rtf", "a rich-text document"],
  ["\xff\xfe\0\0", "UTF-32"],
  ["\0\0\xfe\xff", "UTF-32"],
];

const latin1 = (bytes: Buffer) => bytes.toString("latin1");

/** Without a mark, UTF-16 shows in the zero byte of each ASCII character. */
function wideEncodingOf(head: Buffer): string | undefined {
  if (latin1(head).startsWith("\xff\xfe")) return "utf-16le";
  if (latin1(head).startsWith("\xfe\xff")) return "utf-16be";
  const zerosAt = (parity: number) => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(odd - even) * 4 <= head.length) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Where the last character starts, if it may be an unfinished one of UTF-8. */
function endOfWholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3) && bytes[at] >= 0x80; at--)
    if (bytes[at] >= 0xc0) return at;
  return bytes.length;
}

/** Turns a user's file into text, in pieces: UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. */
export class FileDecoder {
  private held: Buffer = Buffer.alloc(0);
  private hasStarted = false;
  private wide?: InstanceType<typeof TextDecoder>;

  constructor(private readonly file: string) {}

  decode(piece: Uint8Array, isLast: boolean): string {
    this.held = Buffer.concat([this.held, piece]);
    if (!this.hasStarted) {
      if (this.held.length < HEAD_BYTES && !isLast) return "";
      this.start(this.held.subarray(0, HEAD_BYTES));
    }
    const end = isLast || this.wide ? this.held.length : endOfWholeCharacters(this.held);
    const bytes = this.held.subarray(0, end);
    this.held = this.held.subarray(end);
    const text = this.wide ? this.wide.decode(bytes, { stream: !isLast }) : narrowText(bytes);
    if (text.includes("\0")) throw invalid(`${this.file} is a binary file, not text`, { help: SAVE_AS_TEXT });
    return text;
  }

  private start(head: Buffer): void {
    const what = SIGNATURES.find(([start]) => latin1(head).startsWith(start))?.[1];
    if (what) throw invalid(`${this.file} is ${what}, which cannot be read as text`, { help: SAVE_AS_TEXT });
    const encoding = wideEncodingOf(head);
    if (encoding) this.wide = new TextDecoder(encoding);
    if (latin1(head).startsWith("\xef\xbb\xbf")) this.held = this.held.subarray(3);
    this.hasStarted = true;
  }
}

/** Each run of bytes beyond ASCII is UTF-8 if it can be, so that a file may have been edited in both encodings. */
function narrowText(bytes: Buffer): string {
  const text = bytes.toString("utf8");
  if (!text.includes("\ufffd")) return text;
  return latin1(bytes).replace(/[\x80-\xff]+/g, (run) => {
    const decoded = Buffer.from(run, "latin1").toString("utf8");
    if (!decoded.includes("\ufffd")) return decoded;
    return run.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_CHARACTERS[byte.charCodeAt(0) - 0x80]);
  });
}
