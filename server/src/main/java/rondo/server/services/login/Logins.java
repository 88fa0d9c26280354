package rondo.server.services.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Role;

/**
 * Checks names and passwords for every protocol. A check takes tens of milliseconds, so it belongs
 * on a worker's thread.
 */
public final class Logins {
  private static final int MAX_WAITING = 16;
  private static final long REMEMBER_NS = 900_000_000_000L;

  /** Hears of each login. */
  public interface Listener {
    /** The refusal is null if the login was accepted. */
    void tried(Caller caller, @Nullable String refusal);
  }

  /** A password that was lately found right, under a secret that dies with the process. */
  private record Proven(String digest, Pass pass, long atNs) {}

  private final Users users;
  private final Clock realTime;
  private final Listener listener;
  private final BackOff backOff = new BackOff();
  private final Semaphore waiting = new Semaphore(MAX_WAITING);
  private final Object hashing = new Object();
  private final byte[] pepper = Passwords.salt();
  private final Map<String, Proven> proven = new ConcurrentHashMap<>();

  public Logins(Users users, Clock realTime, Listener listener) {
    this.users = users;
    this.realTime = realTime;
    this.listener = listener;
  }

  /** The origin of a {@link Caller}. */
  public static String origin(String protocol, String address) {
    return protocol + " from " + address;
  }

  /** Starts a session. */
  public Pass logIn(String name, String password, String protocol, String address)
      throws LoginRefused {
    return check(name, password, origin(protocol, address), address, true);
  }

  /**
   * For a client that sends its password with every request. The listener hears of every refusal,
   * but of only one success in a quarter of an hour.
   */
  public Pass confirm(String name, String password, String protocol, String address)
      throws LoginRefused {
    return check(name, password, origin(protocol, address), address, false);
  }

  private Pass check(String given, String password, String origin, String address, boolean tellAll)
      throws LoginRefused {
    String name = given.substring(0, Math.min(given.length(), 65)); // longer than any user's
    users.refresh();
    try {
      requireTurn(address, name);
      Pass remembered = remembered(origin, name, password);
      Pass pass = remembered != null ? remembered : prove(name, password, origin, address);
      backOff.succeeded(address, name);
      if (remembered == null || tellAll) {
        listener.tried(pass.caller(origin), null);
      }
      return pass;
    } catch (LoginRefused e) {
      // What is typed as a name is now and then a password, so only a real name is passed on.
      String shown = users.find(name) == null ? "(unknown user)" : name;
      listener.tried(new Caller(shown, Role.NONE, origin), e.getMessage());
      throw e;
    }
  }

  private void requireTurn(String address, String name) throws LoginRefused {
    long waitNs = backOff.waitNs(address, name, realTime.nowNs());
    if (waitNs > 0) {
      long seconds = (waitNs + 999_999_999) / 1_000_000_000;
      throw new LoginRefused("too many failed logins; try again in " + seconds + " s", seconds);
    }
  }

  private @Nullable Pass remembered(String origin, String name, String password) {
    proven.values().removeIf(old -> realTime.nowNs() - old.atNs() > REMEMBER_NS);
    Proven known = proven.get(origin + " " + name);
    return known != null
            && known.pass().role() != Role.NONE
            && MessageDigest.isEqual(
                known.digest().getBytes(UTF_8), digest(password).getBytes(UTF_8))
        ? known.pass()
        : null;
  }

  private Pass prove(String name, String password, String origin, String address)
      throws LoginRefused {
    if (!waiting.tryAcquire()) {
      throw new LoginRefused("too many logins at once; try again in 1 s", 1);
    }
    try {
      // One at a time: that leaves the loops a core, and parallel guesses gain nothing.
      synchronized (hashing) {
        requireTurn(address, name);
        Users.Account account = users.find(name);
        String hash = account == null ? Passwords.DECOY : account.hash();
        if (!Passwords.matches(password, hash)) {
          backOff.failed(address, name, realTime.nowNs());
          throw new LoginRefused("wrong name or password", 0);
        }
        var pass = new Pass(users, name, hash);
        proven.put(origin + " " + name, new Proven(digest(password), pass, realTime.nowNs()));
        return pass;
      }
    } finally {
      waiting.release();
    }
  }

  private String digest(String password) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(pepper, mac.getAlgorithm()));
      return HexFormat.of().formatHex(mac.doFinal(password.getBytes(UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
