package rondo.server.api.http;

/** Ends a request with an error, in words for whoever sent it. */
final class Refusal extends RuntimeException {
  final int status;

  Refusal(int status, String why) {
    super(why, null, false, false);
    this.status = status;
  }
}
