package rondo.server.services.login;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.InvalidKey;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.server.platform.pki.PrivateFiles;
import rondo.server.runtime.command.Anonymous;
import rondo.server.runtime.command.Role;

/** The accounts in {@code users.yaml}. A command may change them while a server reads them. */
public final class Users {
  private static final int MIN_PASSWORD_CHARS = 8;
  public static final int MAX_PASSWORD_CHARS = 256;

  private static final Logger LOG = LoggerFactory.getLogger(Users.class);
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.@-]{0,63}");

  record Account(Role role, String hash) {
    Account {
      InvalidKey.require(role != Role.NONE, "role", "choose from viewer, operator, engineer");
      InvalidKey.require(Passwords.isHash(hash), "hash", "not a hash; remove this user's line");
    }
  }

  private record Content(Map<String, Account> users) {}

  private final Path file;
  private volatile Map<String, Account> accounts;
  private String stamp;

  /** Reads the accounts of a data folder. It has none until one is added. */
  public Users(Path dataFolder) {
    file = dataFolder.resolve("users.yaml");
    stamp = PrivateFiles.stamp(file);
    accounts = read();
  }

  /** Each user's role, by name. */
  public SortedMap<String, Role> roles() {
    var roles = new TreeMap<String, Role>();
    accounts.forEach((name, account) -> roles.put(name, account.role()));
    return roles;
  }

  @Nullable Account find(String name) {
    return accounts.get(name);
  }

  /** Takes up any change to the file. If it is damaged, the accounts stay as they were. */
  public synchronized void refresh() {
    String now = PrivateFiles.stamp(file);
    if (!now.equals(stamp)) {
      stamp = now;
      try {
        accounts = read();
      } catch (ConfigException e) {
        LOG.error("the users stay as they were: {}", e.getMessage());
      }
    }
  }

  public void add(String name, Role role, String password) throws IOException {
    require(
        NAME.matcher(name).matches() && !name.equalsIgnoreCase(Anonymous.NAME),
        "a name has up to 64 letters, digits, '_', '.', '@' and '-', and is not 'anonymous'");
    var account = new Account(role, hash(password));
    edit(all -> require(all.putIfAbsent(name, account) == null, name + " is already a user"));
  }

  public void setPassword(String name, String password) throws IOException {
    String hash = hash(password);
    edit(all -> all.put(name, new Account(existing(all, name).role(), hash)));
  }

  /** Gives the role that the user had. */
  public Role setRole(String name, Role role) throws IOException {
    return existing(edit(all -> all.put(name, new Account(role, existing(all, name).hash()))), name)
        .role();
  }

  /** Gives the role that the user had. */
  public Role remove(String name) throws IOException {
    return existing(edit(all -> all.remove(name, existing(all, name))), name).role();
  }

  private static Account existing(Map<String, Account> all, String name) {
    Account account = all.get(name);
    if (account == null) {
      throw new ConfigException("users", Suggestions.unknown("user", name, all.keySet()));
    }
    return account;
  }

  private static String hash(String password) {
    require(
        password.length() >= MIN_PASSWORD_CHARS && password.length() <= MAX_PASSWORD_CHARS,
        "a password has %s to %s characters".formatted(MIN_PASSWORD_CHARS, MAX_PASSWORD_CHARS));
    return Passwords.hash(password);
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw new ConfigException("users", problem);
    }
  }

  private Map<String, Account> read() {
    return Files.notExists(file)
        ? Map.of()
        : Records.read(Example.readVersioned(file), Content.class).users();
  }

  /** Gives the accounts as they were. */
  private synchronized Map<String, Account> edit(Consumer<Map<String, Account>> change)
      throws IOException {
    Files.createDirectories(file.resolveSibling("."));
    Path lockFile = file.resolveSibling("users.lock");
    PrivateFiles.create(lockFile);
    try (var lock = FileChannel.open(lockFile, StandardOpenOption.WRITE)) {
      lock.lock(); // two commands at once must not lose each other's change
      Map<String, Account> before = read();
      var all = new TreeMap<>(before);
      change.accept(all);
      var text = new StringBuilder("# Kept by rondo user\nversion: 1\nusers:\n");
      all.forEach(
          (name, account) ->
              text.append(
                  "  \"%s\": {role: %s, hash: \"%s\"}\n"
                      .formatted(name, account.role().label(), account.hash())));
      PrivateFiles.write(file, text.toString());
      accounts = all;
      return before;
    }
  }
}
