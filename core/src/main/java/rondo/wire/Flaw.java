package rondo.wire;

/** A fault of a peer's certificate, or of its authority, that a site may choose to live with. */
public enum Flaw {
  /** A key or a signature that the security policies do not allow. */
  WEAK_CERTIFICATE,
  /** It is not meant for this use, but does not insist on that. */
  WRONG_USAGE,
  NO_REVOCATION_LIST,
  /** What the list revokes stays revoked. */
  EXPIRED_REVOCATION_LIST
}
