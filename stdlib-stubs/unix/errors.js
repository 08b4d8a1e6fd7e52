// `Unix_error`.

import { traced } from "../../runtime-js/backtrace.js";
import { ifLinked, nodeRequire } from "../../runtime-js/config.js";
import { caml_named_value } from "../../runtime-js/exceptions.js";
import { dual, isBlock } from "../../runtime-js/named-fields.js";
import { errorMessages } from "../io/errors.js";

/**
 * The constructors of `Unix.error` that follow EXDEV.
 * @type {Record<string, string>}
 */
const laterMessages = {
  EWOULDBLOCK: "Resource temporarily unavailable",
  EINPROGRESS: "Operation now in progress",
  EALREADY: "Operation already in progress",
  ENOTSOCK: "Socket operation on non-socket",
  EDESTADDRREQ: "Destination address required",
  EMSGSIZE: "Message too long",
  EPROTOTYPE: "Protocol wrong type for socket",
  ENOPROTOOPT: "Protocol not available",
  EPROTONOSUPPORT: "Protocol not supported",
  ESOCKTNOSUPPORT: "Socket type not supported",
  EOPNOTSUPP: "Operation not supported",
  EPFNOSUPPORT: "Protocol family not supported",
  EAFNOSUPPORT: "Address family not supported by protocol",
  EADDRINUSE: "Address already in use",
  EADDRNOTAVAIL: "Cannot assign requested address",
  ENETDOWN: "Network is down",
  ENETUNREACH: "Network is unreachable",
  ENETRESET: "Network dropped connection on reset",
  ECONNABORTED: "Software caused connection abort",
  ECONNRESET: "Connection reset by peer",
  ENOBUFS: "No buffer space available",
  EISCONN: "Transport endpoint is already connected",
  ENOTCONN: "Transport endpoint is not connected",
  ESHUTDOWN: "Cannot send after transport endpoint shutdown",
  ETOOMANYREFS: "Too many references: cannot splice",
  ETIMEDOUT: "Connection timed out",
  ECONNREFUSED: "Connection refused",
  EHOSTDOWN: "Host is down",
  EHOSTUNREACH: "No route to host",
  ELOOP: errorMessages.ELOOP,
  EOVERFLOW: "Value too large for defined data type",
};

const errorCodes = [
  ...Object.keys(errorMessages).filter((code) => !laterMessages[code]),
  ...Object.keys(laterMessages),
];

/**
 * Runs a system call for the function `caller` of `Unix`. An `undefined` result becomes unit.
 * @param {string} caller
 * @param {string} argument
 * @param {() => any} call
 */
export function unixCall(caller, argument, call) {
  try {
    return call() ?? 0;
  } catch (/** @type {any} */ error) {
    if (!error?.code) throw error;
    const code = error.code === "ENOTSUP" ? "EOPNOTSUPP" : error.code;
    // Node has codes of its own, all without an errno, for arguments that it refuses.
    const index = errorCodes.indexOf(error.errno || errorCodes.includes(code) ? code : "EINVAL");
    const cause = index < 0 ? [0, Math.abs(error.errno)] : index;
    throw traced([0, caml_named_value("Unix.Unix_error"), ifLinked(dual) ? dual(cause) : cause, caller, argument]);
  }
}

/**
 * @blocks _
 * @param {any} error
 */
export function caml_unix_error_message(error) {
  const numbers = nodeRequire("os")?.constants.errno ?? {};
  const code = isBlock(error) ? errorCodes.find((known) => numbers[known] === error[1]) : errorCodes[error];
  return code ? (errorMessages[code] ?? laterMessages[code]) : `Unknown error ${error[1]}`;
}
