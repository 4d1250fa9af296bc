// Makes a record whose keys keep the order in which they came. JavaScript would put those first that
// look like an index.

export class RecordBuilder {
  readonly #record: Record<string, unknown> = {};
  /** The keys in their order, once one has come that may be an index. */
  #order: string[] | undefined;

  /** Adds a member, unless the record has its key. Returns whether it did. */
  add(key: string, value: unknown): boolean {
    const record = this.#record;
    if (Object.hasOwn(record, key)) return false;
    if (/^\d/.test(key)) this.#order ??= Object.keys(record);
    this.#order?.push(key);
    // Assigning would call the setter of `__proto__`.
    if (key in record) Object.defineProperty(record, key, { value, ...AS_ASSIGNED });
    else record[key] = value;
    return true;
  }

  finish(): Record<string, unknown> {
    const [record, order] = [this.#record, this.#order];
    if (!order || Object.keys(record).every((key, index) => key === order[index])) return record;
    // The user's code may yet add and delete members.
    const ownKeys = (): (string | symbol)[] => [
      ...new Set([
        ...order.filter((key) => Object.hasOwn(record, key)),
        ...Reflect.ownKeys(record),
      ]),
    ];
    return new Proxy(record, { ownKeys });
  }
}

const AS_ASSIGNED = { writable: true, enumerable: true, configurable: true };
