import { PipewrightError, type Span } from "./diagnostic.js";
import type { Problems } from "./problems.js";
import type { Text } from "./source.js";
import { nearest } from "./suggest.js";
import type { Tree } from "./tree.js";

type Mapping<T> = Exclude<T, string | readonly unknown[] | undefined>;
type Item<T> = T extends readonly (infer Element)[] ? Element : never;

/**
 * A place in a document, typed by its schema. Where the document departs from the schema, which has been
 * reported already, a field is simply absent, so that reading goes on and finds the other errors.
 */
export class Field<T = string | undefined> {
  constructor(
    private readonly tree: Tree | undefined,
    /** The key that leads here; for an item of a list, the list's. */
    readonly key: string,
    readonly keySpan: Span,
    readonly problems: Problems,
  ) {}

  get span(): Span {
    return this.tree?.span ?? this.keySpan;
  }

  get isPresent(): boolean {
    return this.tree !== undefined && this.tree.type !== "empty";
  }

  get isMapping(): boolean {
    return this.tree?.type === "mapping";
  }

  get text(): Text | undefined {
    return this.tree?.type === "scalar" ? this.tree.text : undefined;
  }

  /** The word of a field whose schema lists its choices. */
  get choice(): Extract<T, string> | undefined {
    return this.text?.value as Extract<T, string> | undefined;
  }

  /** How a message names this place. */
  get title(): string {
    return this.key === "" ? "the file" : `\`${this.key}\``;
  }

  get<Key extends keyof Mapping<T> & string>(key: Key): Field<Mapping<T>[Key]> {
    return this.child(key);
  }

  /** The values of a mapping whose keys the user chooses. */
  entries(): Field<Mapping<T>[keyof Mapping<T>]>[] {
    return this.keys().map((key) => this.child(key));
  }

  items(): Field<Item<T>>[] {
    if (this.tree?.type !== "list") return [];
    return this.tree.items.map((item) => new Field(item, this.key, item.span, this.problems));
  }

  error(message: string, help?: string): undefined {
    return this.problems.error(this.span, message, { help });
  }

  /** Adds the failure of `work` to the other errors, at this place unless it has its own. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof PipewrightError)) throw error;
      for (const diagnostic of error.diagnostics)
        this.problems.add({ ...diagnostic, span: diagnostic.span ?? this.span });
      return undefined;
    }
  }

  /** Reports that `key` is missing, unless it is there misspelt, which has an error of its own. */
  reportMissing(key: string, help?: string): undefined {
    const place = this.child(key);
    if (place.tree) return place.error(`\`${key}\` needs a value`, help);
    const isMisspelling = (given: string) =>
      this.problems.hasErrorAt(this.child(given).keySpan) && nearest(given, [key]);
    if (this.keys().some(isMisspelling)) return;
    this.problems.error(this.keySpan, `${this.title} has no \`${key}\``, { help });
  }

  child<Child>(key: string): Field<Child> {
    const entry = this.tree?.type === "mapping" ? this.tree.entries.get(key) : undefined;
    return new Field(entry?.value, key, entry?.keySpan ?? this.keySpan, this.problems);
  }

  private keys(): string[] {
    return this.tree?.type === "mapping" ? [...this.tree.entries.keys()] : [];
  }
}
