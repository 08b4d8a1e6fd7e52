// What loaded code shares with its loader, besides the runtime's functions.

import { resuming, setStackRoom, stackRoom, suspending } from "../../runtime-js/fibers.js";
import { raised, setRaised } from "../../runtime-js/generated.js";
import { predefinedExceptions } from "../../runtime-js/interop/global-data.js";

/**
 * An OCaml array of the predefined exceptions, the units that are exported or loaded, and the constants of loaded code.
 * @type {any[]}
 */
export const globalTable = [0, ...predefinedExceptions];

/** A class, since engines inline accessors that are on a prototype. */
class Signals {
  get raised() {
    return raised;
  }

  set raised(exception) {
    setRaised(exception);
  }

  get resuming() {
    return resuming;
  }

  get stackRoom() {
    return stackRoom;
  }

  set stackRoom(frames) {
    setStackRoom(frames);
  }

  get suspending() {
    return suspending;
  }
}

/** The runtime's variables, which code outside its scope cannot name. */
export const signals = new Signals();
