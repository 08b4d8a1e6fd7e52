// A file system in memory, with the names and error codes of Node's `fs`. Its paths are absolute byte strings.

import { caml_uint8_array_of_string } from "../../runtime-js/byte-array.js";
import { KIND_DIRECTORY, KIND_MASK, KIND_REGULAR } from "../io/descriptors.js";
import { failWithCode } from "../io/errors.js";

/**
 * @typedef {object} Inode
 * @property {Map<string, Inode>} [entries] present in a directory
 * @property {Uint8Array} data a file's bytes, and zeros to grow into
 * @property {number} size
 * @property {number} mode
 * @property {number} ino
 * @property {number} atimeMs
 * @property {number} mtimeMs
 */

/** @typedef {{ inode: Inode, flags: number }} MemoryHandle */

/** The flags of `openSync`, under the names of Node's `fs.constants`. */
const constants = { O_RDONLY: 0, O_WRONLY: 1, O_RDWR: 2, O_CREAT: 64, O_EXCL: 128, O_TRUNC: 512, O_APPEND: 1024 };

let inodeCount = 0;

/**
 * @param {number} kind
 * @param {number} permissions
 * @returns {Inode}
 */
function newInode(kind, permissions) {
  const entries = kind === KIND_DIRECTORY ? new Map() : undefined;
  const now = Date.now();
  const mode = kind | (permissions & 0o755);
  return { entries, data: new Uint8Array(0), size: 0, mode, ino: ++inodeCount, atimeMs: now, mtimeMs: now };
}

const root = newInode(KIND_DIRECTORY, 0o755);

/**
 * The directory that holds a path's last part, that part, and what it names if it exists.
 * @param {string} path
 * @param {boolean} [makeParents]
 */
function locate(path, makeParents) {
  let siblings = new Map([["", root]]);
  let last = "";
  for (const part of path.split("/").filter(Boolean)) {
    if (makeParents && !siblings.has(last)) siblings.set(last, newInode(KIND_DIRECTORY, 0o755));
    siblings = (siblings.get(last) ?? failWithCode("ENOENT")).entries ?? failWithCode("ENOTDIR");
    last = part;
  }
  return { siblings, last, inode: siblings.get(last) };
}

/** @param {string} path */
function inodeAt(path) {
  return locate(path).inode ?? failWithCode("ENOENT");
}

/**
 * @param {Inode} inode
 * @param {number} size
 */
function resize(inode, size) {
  if (size > inode.data.length) {
    const data = new Uint8Array(Math.max(size, 2 * inode.data.length));
    data.set(inode.data);
    inode.data = data;
  }
  inode.data.fill(0, size, inode.size);
  if (size < inode.data.length / 4) inode.data = inode.data.slice(0, size);
  inode.size = size;
  inode.mtimeMs = Date.now();
}

/** @param {Inode} inode */
function statOf(inode) {
  return { ...inode, nlink: 1, ctimeMs: inode.mtimeMs };
}

/**
 * Makes a file or a directory, and the directories above it. A file that is there is replaced.
 * @param {string} path
 * @param {string} [contents] absent for a directory
 */
export function plantInMemory(path, contents) {
  const { siblings, last, inode } = locate(path, true);
  if (contents === undefined) {
    if (!inode) siblings.set(last, newInode(KIND_DIRECTORY, 0o755));
    return;
  }
  if (inode?.entries) failWithCode("EISDIR");
  siblings.set(last, {
    ...newInode(KIND_REGULAR, 0o644),
    data: caml_uint8_array_of_string(contents),
    size: contents.length,
  });
}

export const memoryFs = {
  constants,

  /** @type {(path: string, flags: number, permissions: number) => MemoryHandle} */
  openSync(path, flags, permissions) {
    const { siblings, last, inode: found } = locate(path);
    if (!found && !(flags & constants.O_CREAT)) failWithCode("ENOENT");
    if (found && flags & constants.O_CREAT && flags & constants.O_EXCL) failWithCode("EEXIST");
    if (found?.entries && flags & 3) failWithCode("EISDIR");
    const inode = found ?? newInode(KIND_REGULAR, permissions);
    siblings.set(last, inode);
    if (flags & constants.O_TRUNC) resize(inode, 0);
    return { inode, flags };
  },

  /** @type {import("../io/descriptors.js").Device["readSync"]} */
  readSync({ inode, flags }, bytes, start, length, position) {
    if (flags & constants.O_WRONLY) failWithCode("EBADF");
    if (inode.entries) failWithCode("EISDIR");
    const part = inode.data.subarray(position, Math.min(position + length, inode.size));
    bytes.set(part, start);
    return part.length;
  },

  /** @type {import("../io/descriptors.js").Device["writeSync"]} */
  writeSync({ inode, flags }, bytes, start, length, position) {
    if (!(flags & 3)) failWithCode("EBADF");
    const at = position ?? inode.size;
    resize(inode, Math.max(inode.size, at + length));
    inode.data.set(bytes.subarray(start, start + length), at);
    return length;
  },

  closeSync() {},

  /** @type {(handle: MemoryHandle) => object} */
  fstatSync: ({ inode }) => statOf(inode),

  /** @type {(handle: MemoryHandle, size: number) => void} */
  ftruncateSync: ({ inode, flags }, size) => (flags & 3 ? resize(inode, size) : failWithCode("EINVAL")),

  /** @type {(path: string) => Inode} */
  statSync: (path) => statOf(inodeAt(path)),

  /** @type {(path: string) => string[]} */
  readdirSync: (path) => [...(inodeAt(path).entries ?? failWithCode("ENOTDIR")).keys()],

  /** @type {(path: string, permissions: number) => void} */
  mkdirSync(path, permissions) {
    const { siblings, last, inode } = locate(path);
    if (inode) failWithCode("EEXIST");
    siblings.set(last, newInode(KIND_DIRECTORY, permissions));
  },

  /** @param {string} path */
  rmdirSync(path) {
    if (memoryFs.readdirSync(path).length) failWithCode("ENOTEMPTY");
    const { siblings, last } = locate(path);
    siblings.delete(last);
  },

  /** @param {string} path */
  unlinkSync(path) {
    if (inodeAt(path).entries) failWithCode("EISDIR");
    const { siblings, last } = locate(path);
    siblings.delete(last);
  },

  /** @type {(from: string, to: string) => void} */
  renameSync(from, to) {
    const moved = inodeAt(from);
    const [source, target] = [locate(from), locate(to)];
    if (target.inode === moved) return;
    if (to.startsWith(from + "/")) failWithCode(moved.entries ? "EINVAL" : "ENOTDIR");
    if (target.inode) memoryFs[moved.entries ? "rmdirSync" : "unlinkSync"](to);
    source.siblings.delete(source.last);
    target.siblings.set(target.last, moved);
  },

  /** @type {(path: string, permissions: number) => void} */
  chmodSync(path, permissions) {
    const inode = inodeAt(path);
    inode.mode = (inode.mode & KIND_MASK) | (permissions & 0o7777);
  },

  /** @type {(path: string, accessed: string, modified: string) => void} */
  utimesSync(path, accessed, modified) {
    Object.assign(inodeAt(path), { atimeMs: +accessed * 1000, mtimeMs: +modified * 1000 });
  },
};
