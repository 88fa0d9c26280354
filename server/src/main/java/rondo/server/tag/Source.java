package rondo.server.tag;

/** A device, as far as its tags need to know it. */
public interface Source {
  /** How old a value from it may be and still count as good. */
  long staleAfterNs();
}
