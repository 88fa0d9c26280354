package rondo.server.runtime.command;

/**
 * Who sent a command.
 *
 * @param origin the protocol and address that it came from
 */
public record Caller(String name, Role role, String origin) {}
