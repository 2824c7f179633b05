import { type Bit, isConstant } from "../../circuit/words.js";

/** A declared vector, which holds some bits of the netlist during one stage. */
export interface Variable {
  readonly name: string;
  /** What the registers that carry it onward are named after. */
  readonly stem: string;
  /** The Verilog index of `bits[0]`. */
  readonly lowest: number;
  /** A constant marks a place that holds nothing of use. */
  readonly bits: readonly Bit[];
  readonly signed: boolean;
  /** The width of the whole signal, and the localparam that names it. */
  readonly whole?: { readonly width: number; readonly parameter: string };
  readonly comment?: string;
}

interface Place {
  readonly variable: Variable;
  readonly offset: number;
}

/** Such as `signed [Y_WIDTH-1:0] y`. */
export function declarationOf({ name, lowest, bits, signed, whole }: Variable): string {
  const top = lowest + bits.length - 1;
  return `${signed ? "signed " : ""}[${whole ? `${whole.parameter}-${whole.width - top}` : top}:${lowest}] ${name}`;
}

export const literal = (width: number, value: bigint): string =>
  `${width}'h${BigInt.asUintN(width, value).toString(16)}`;

/** The variables of one stage: where each bit can be read, and which places have been. */
export class StageVariables {
  private readonly places = new Map<Bit, Place>();
  private readonly wasRead = new Map<Variable, Uint8Array>();

  /** From now on its bits are read from this variable, even those that another holds too. */
  add(variable: Variable): void {
    this.wasRead.set(variable, new Uint8Array(variable.bits.length));
    for (let offset = variable.bits.length - 1; offset >= 0; offset--) {
      if (!isConstant(variable.bits[offset])) this.places.set(variable.bits[offset], { variable, offset });
    }
  }

  holds(bit: Bit): boolean {
    return this.places.has(bit);
  }

  /** An expression exactly as wide as `bits`. It is signed only where it is the whole of a signed variable. */
  read(bits: readonly Bit[]): string {
    const parts: string[] = [];
    for (let start = 0, end = 1; start < bits.length; start = end, end++) {
      if (isConstant(bits[start])) {
        while (end < bits.length && isConstant(bits[end])) end++;
        parts.push(literal(end - start, BigInt(`0b${bits.slice(start, end).reverse().join("")}`)));
        continue;
      }
      const { variable, offset } = this.placeOf(bits[start]);
      if (bits[start] === bits[start - 1]) {
        while (bits[end] === bits[start]) end++;
        const bit = this.select(variable, offset, offset + 1);
        parts.push(end - start === 1 ? bit : `{${end - start}{${bit}}}`);
        continue;
      }
      while (end < bits.length && this.isAt(bits[end], variable, offset + end - start)) end++;
      parts.push(this.select(variable, offset, offset + end - start));
    }
    return parts.length === 1 ? parts[0] : `{${parts.reverse().join(", ")}}`;
  }

  readUnsigned(bits: readonly Bit[]): string {
    const text = this.read(bits);
    const variable = this.places.get(bits[0])?.variable;
    return variable?.signed && text === variable.name ? `$unsigned(${text})` : text;
  }

  /** For each variable, the least slice that covers its wanted bits, as a variable yet to be named and its source. */
  slices(wanted: (bit: Bit) => boolean): { slice: Variable; source: string }[] {
    return [...this.wasRead.keys()].flatMap((variable) => {
      const kept = variable.bits.map((bit, offset) => (wanted(bit) && this.isAt(bit, variable, offset) ? bit : 0));
      const from = kept.findIndex((bit) => !isConstant(bit));
      if (from < 0) return [];
      const to = kept.findLastIndex((bit) => !isConstant(bit)) + 1;
      const signed = variable.signed && to === kept.length;
      const slice = { ...variable, lowest: variable.lowest + from, bits: kept.slice(from, to), signed };
      return [{ slice, source: this.select(variable, from, to) }];
    });
  }

  /** Every run of places that nothing has read. */
  unread(): string[] {
    const runs: string[] = [];
    for (const [variable, read] of this.wasRead) {
      for (let from = read.indexOf(0); from >= 0; from = read.indexOf(0, from)) {
        const to = read.indexOf(1, from);
        runs.push(this.select(variable, from, to < 0 ? read.length : to));
      }
    }
    return runs;
  }

  private placeOf(bit: Bit): Place {
    const place = this.places.get(bit);
    if (place) return place;
    throw new Error(`bit ${bit} is read in a stage that it does not reach`);
  }

  private isAt(bit: Bit, variable: Variable, offset: number): boolean {
    const place = this.places.get(bit);
    return place?.variable === variable && place.offset === offset;
  }

  private select(variable: Variable, from: number, to: number): string {
    const { name, lowest, bits } = variable;
    this.wasRead.get(variable)?.fill(1, from, to);
    if (to - from === bits.length) return name;
    return to - from === 1 ? `${name}[${lowest + from}]` : `${name}[${lowest + to - 1}:${lowest + from}]`;
  }
}
