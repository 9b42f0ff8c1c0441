/** Something the user asked for that cannot be done; the message says why. */
export class UserError extends Error {}
