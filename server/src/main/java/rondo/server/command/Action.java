package rondo.server.command;

import java.util.function.Supplier;
import rondo.server.security.Caller;
import rondo.server.security.Role;

/**
 * A command that is not a write to a tag, such as an acknowledgement.
 *
 * @param state says how the target is, for the record of before and after
 * @param effect validates and applies it, once the caller is known to have the role
 */
public record Action(
    String name,
    String target,
    String comment,
    Role role,
    Supplier<String> state,
    Supplier<Outcome> effect) {

  /** An action and how it ended. */
  public record Done(Caller caller, Action action, String before, String after, Outcome outcome) {}
}
