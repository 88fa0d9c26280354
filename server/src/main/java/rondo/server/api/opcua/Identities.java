package rondo.server.api.opcua;

import java.util.List;
import java.util.Set;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.identity.AbstractUsernameIdentityValidator;
import org.eclipse.milo.opcua.sdk.server.identity.DefaultAnonymousIdentity;
import org.eclipse.milo.opcua.sdk.server.identity.DefaultUsernameIdentity;
import org.eclipse.milo.opcua.sdk.server.identity.Identity;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.enumerated.UserTokenType;
import org.eclipse.milo.opcua.stack.core.types.structured.AnonymousIdentityToken;
import org.eclipse.milo.opcua.stack.core.types.structured.SignatureData;
import org.eclipse.milo.opcua.stack.core.types.structured.UserNameIdentityToken;
import org.eclipse.milo.opcua.stack.core.types.structured.UserTokenPolicy;
import rondo.server.runtime.command.Anonymous;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Role;
import rondo.server.services.login.LoginRefused;
import rondo.server.services.login.Logins;
import rondo.server.services.login.Pass;

/** Who is behind each session. */
final class Identities extends AbstractUsernameIdentityValidator {
  private static final String PROTOCOL = "OPC UA";

  private final Logins logins;
  private final Anonymous anonymous;

  Identities(Logins logins, Anonymous anonymous) {
    this.logins = logins;
    this.anonymous = anonymous;
  }

  /** With the role that the user has now, which need not be the one that they logged in with. */
  Caller caller(Session session) {
    String origin = Logins.origin(PROTOCOL, address(session));
    Identity identity = session.getIdentity();
    if (identity != null && identity.getUserData() instanceof Pass pass) {
      return pass.caller(origin);
    }
    return (identity instanceof Identity.AnonymousIdentity ? anonymous : Anonymous.NONE)
        .caller(origin);
  }

  boolean has(Session session, Role role) {
    return caller(session).role().covers(role);
  }

  /** Ends the sessions of users who were removed, or whose password was changed. */
  void keepHouse(List<Session> sessions) {
    for (Session session : sessions) {
      if (session.getIdentity() != null && !has(session, Role.VIEWER)) {
        session.getServer().getSessionManager().killSession(session.getSessionId(), true);
      }
    }
  }

  private static String address(Session session) {
    return session.getClientAddress().getHostAddress();
  }

  @Override
  public Set<UserTokenType> getSupportedTokenTypes() {
    return Set.of(UserTokenType.Anonymous, UserTokenType.UserName);
  }

  /** Reached only if the endpoint offers it. */
  @Override
  protected Identity.AnonymousIdentity validateAnonymousToken(
      Session session, AnonymousIdentityToken token, UserTokenPolicy policy, SignatureData proof) {
    return new DefaultAnonymousIdentity();
  }

  /** Milo can only report a wrong password as a malformed token, so the refusal is carried here. */
  @Override
  protected Identity.UsernameIdentity validateUsernameToken(
      Session session, UserNameIdentityToken token, UserTokenPolicy policy, SignatureData proof)
      throws UaException {
    Identity.UsernameIdentity identity = super.validateUsernameToken(session, token, policy, proof);
    if (identity.getUserData() instanceof LoginRefused refused) {
      throw new UaException(StatusCodes.Bad_UserAccessDenied, String.valueOf(refused.getMessage()));
    }
    return identity;
  }

  @Override
  protected Identity.UsernameIdentity authenticateUsernamePassword(
      Session session, String name, String password) {
    var identity = new DefaultUsernameIdentity(name);
    try {
      identity.setUserData(logins.logIn(name, password, PROTOCOL, address(session)));
    } catch (LoginRefused refused) {
      identity.setUserData(refused);
    }
    return identity;
  }
}
