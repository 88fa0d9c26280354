package rondo.server.services.login;

import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Role;

/**
 * Proof of a login, for a session to keep. It follows the account: a new role holds at once, and a
 * new password or a removal leaves it no role.
 */
public final class Pass {
  private final Users users;
  private final String name;
  private final String hash;

  Pass(Users users, String name, String hash) {
    this.users = users;
    this.name = name;
    this.hash = hash;
  }

  public Role role() {
    Users.Account account = users.find(name);
    return account != null && account.hash().equals(hash) ? account.role() : Role.NONE;
  }

  public Caller caller(String origin) {
    return new Caller(name, role(), origin);
  }
}
