package rondo.server.platform.pki;

/** Why a certificate is refused, in words that read on from its name. */
public final class Distrust extends Exception {
  private static final long serialVersionUID = 1;

  /** The step of Part 4, 6.1.3 that it fails. */
  public enum Step {
    /** Nothing that is trusted vouches for it. */
    TRUST,
    POLICY,
    VALIDITY,
    ISSUER_VALIDITY,
    USAGE,
    ISSUER_USAGE,
    REVOCATION_LIST,
    REVOCATION
  }

  private final Step step;

  Distrust(Step step, String why) {
    super(why, null, false, false);
    this.step = step;
  }

  public Step step() {
    return step;
  }
}
