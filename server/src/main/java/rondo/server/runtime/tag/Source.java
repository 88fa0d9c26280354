package rondo.server.runtime.tag;

/** A device, as far as its tags need to know it. */
public interface Source {
  long scanNs();

  /** How old a value from it may be and still count as good. */
  long staleAfterNs();
}
