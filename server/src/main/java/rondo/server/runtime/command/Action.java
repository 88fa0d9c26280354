package rondo.server.runtime.command;

import java.util.function.Supplier;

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
    Supplier<Outcome> effect) {}
