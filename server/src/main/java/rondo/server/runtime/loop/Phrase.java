package rondo.server.runtime.loop;

/** Joins two pieces of text, and allocates only when one of them changes. */
final class Phrase {
  private String first = "";
  private String second = "";
  private String joined = "";

  String of(String newFirst, String newSecond) {
    if (!newFirst.equals(first) || !newSecond.equals(second)) {
      first = newFirst;
      second = newSecond;
      joined = first + second;
    }
    return joined;
  }
}
