package rondo.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Console;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import rondo.config.ConfigException;
import rondo.config.Suggestions;
import rondo.server.runtime.command.Role;
import rondo.server.services.login.Users;

/** The command {@code rondo user}. */
@Command(
    name = "user",
    header = "Add, change, list and remove the server's users.",
    description = {
      "A viewer reads. An operator also changes setpoints, modes and manual outputs, and handles alarms. An engineer also tunes and reloads. A running server takes up a change at once.%n",
      "A password is asked for on the terminal, or else read from standard input.%n"
    },
    footer = {"%nExample:", "  ./rondo user add ana operator --data config/rfr/data"})
final class User extends Subcommand {
  private static final String ROLES = "viewer, operator or engineer.";

  @Command(name = "add", description = "Add a user.")
  void add(
      @Parameters(paramLabel = "NAME") String name,
      @Parameters(paramLabel = "ROLE", description = ROLES) String role,
      @Mixin DataOption data)
      throws IOException {
    Role granted = roleNamed(role);
    new Users(data.path()).add(name, granted, askPassword());
    data.audit("user add", name, "", granted.label());
    out().println("Added " + name + " as " + granted.label() + ".");
  }

  @Command(name = "password", description = "Set a new password, which ends the user's sessions.")
  void password(@Parameters(paramLabel = "NAME") String name, @Mixin DataOption data)
      throws IOException {
    new Users(data.existing()).setPassword(name, askPassword());
    data.audit("user password", name, "", "");
    out().println("Changed the password of " + name + ".");
  }

  @Command(name = "role", description = "Give a user another role.")
  void role(
      @Parameters(paramLabel = "NAME") String name,
      @Parameters(paramLabel = "ROLE", description = ROLES) String role,
      @Mixin DataOption data)
      throws IOException {
    Role granted = roleNamed(role);
    Role old = new Users(data.existing()).setRole(name, granted);
    data.audit("user role", name, old.label(), granted.label());
    out().println("The role of " + name + " is now " + granted.label() + ".");
  }

  @Command(name = "remove", description = "Remove a user, which ends the user's sessions.")
  void remove(@Parameters(paramLabel = "NAME") String name, @Mixin DataOption data)
      throws IOException {
    Role old = new Users(data.existing()).remove(name);
    data.audit("user remove", name, old.label(), "");
    out().println("Removed " + name + ".");
  }

  @Command(name = "list", description = "List the users and their roles.")
  void list(@Mixin DataOption data) {
    new Users(data.existing())
        .roles()
        .forEach((name, role) -> out().println("%-9s %s".formatted(role.label(), name)));
  }

  private static Role roleNamed(String text) {
    List<String> labels = List.of("viewer", "operator", "engineer");
    if (!labels.contains(text.toLowerCase(Locale.ROOT))) {
      throw new ConfigException("ROLE", Suggestions.unknown("role", text, labels));
    }
    return Role.valueOf(text.toUpperCase(Locale.ROOT));
  }

  /** Never from an argument, which other users of the machine could see. */
  @SuppressWarnings("SystemConsoleNull") // it is null without a terminal on Java 17
  private static String askPassword() throws IOException {
    Console terminal = System.console();
    if (terminal == null) {
      String given = new String(System.in.readNBytes(4 * Users.MAX_PASSWORD_CHARS + 4), UTF_8);
      return given.replaceFirst("^\uFEFF", "").lines().findFirst().orElse("");
    }
    char[] typed = terminal.readPassword("Password: ");
    if (typed == null || !Arrays.equals(typed, terminal.readPassword("Again: "))) {
      throw new ConfigException("password", "the two did not match; nothing changed");
    }
    return new String(typed);
  }
}
