package rondo.server.services.login;

/** A login failed. The message is safe to show to whoever tried. */
public final class LoginRefused extends Exception {
  private final long waitSeconds;

  LoginRefused(String message, long waitSeconds) {
    super(message, null, false, false);
    this.waitSeconds = waitSeconds;
  }

  /** When to try again, if the password was not even looked at; otherwise 0. */
  public long waitSeconds() {
    return waitSeconds;
  }
}
