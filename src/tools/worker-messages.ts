/** The words of the memory that all threads share for one batch. */
export const NEXT_ITEM = 0;
export const ANSWERS = 1;
export const IS_OVER = 2;
export const CONTROL_WORDS = 3;

export interface Order {
  readonly batch: number;
  readonly kind: string;
  /** Names `shared`, which is sent only where the worker does not hold it. */
  readonly sharedId: number;
  readonly shared?: object;
  /** The worker forgets every other. */
  readonly heldIds: readonly number[];
  readonly items: readonly unknown[];
  readonly control: Int32Array;
}

/** Without `done`, the item failed. */
export interface Answer {
  readonly batch: number;
  readonly index: number;
  readonly done?: { readonly result: unknown };
}
