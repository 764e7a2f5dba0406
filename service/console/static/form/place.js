// One place in the document being edited. Controls write to the document itself, and only when the user changes them.
// That is why nothing is lost between the form and JSON: the form is never read back.

import { below } from "../pointers.js";

export class Place {
  /** `form` has `changed()` and `fuzzyEverywhere`. */
  constructor(form, holder, key, pointer, parent = null) {
    Object.assign(this, { form, holder, key, pointer, parent });
  }

  get value() {
    return Object.hasOwn(this.holder, this.key) ? this.holder[this.key] : undefined;
  }

  /** Undefined leaves the field out, or in a list leaves a gap for the service to point at. */
  set(value) {
    if (value === undefined && !Array.isArray(this.holder)) delete this.holder[this.key];
    else this.holder[this.key] = value ?? null;
    this.form.changed();
  }

  child(key) {
    return new Place(this.form, this.value, key, below(this.pointer, key), this);
  }

  /** The field's name; for an item, its list's. */
  get name() {
    return typeof this.key === "number" ? this.parent.name : this.key;
  }
}
