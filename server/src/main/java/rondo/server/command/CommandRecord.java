package rondo.server.command;

import rondo.server.security.Caller;
import rondo.server.tag.Tag;

/**
 * A command and how it ended.
 *
 * @param before the tag's value until then
 */
public record CommandRecord(Caller caller, Tag tag, double before, double value, Outcome outcome) {}
