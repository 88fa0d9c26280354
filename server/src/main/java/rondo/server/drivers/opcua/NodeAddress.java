package rondo.server.drivers.opcua;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;

/**
 * A node by its namespace's URI, since an index may mean another namespace after a restart.
 *
 * @param identifier with index 0
 */
record NodeAddress(String namespaceUri, NodeId identifier) {
  private static final Pattern FORM = Pattern.compile("(?:nsu=(.+?);)?([isgb]=.+)");

  /** Throws {@link InvalidKey} for the key {@code address}. */
  static NodeAddress parse(String text, @Nullable String defaultUri) {
    InvalidKey.require(
        !text.startsWith("ns="),
        "address",
        "a namespace's index can change; write nsu= and its URI, which rondo probe shows");
    Matcher parts = FORM.matcher(text);
    NodeId identifier = parts.matches() ? NodeId.parseOrNull(parts.group(2)) : null;
    if (identifier == null) {
      throw new InvalidKey(
          "address",
          "expected a node, as in \"nsu=urn:plant;s=Oven.Temp\" or \"nsu=urn:plant;i=7\"");
    }
    String uri = parts.group(1) != null ? parts.group(1) : defaultUri;
    if (uri == null) {
      throw new InvalidKey(
          "address", "has no namespace; start it with nsu=URI; or give the device a namespace");
    }
    return new NodeAddress(uri, identifier);
  }

  /** The address of a node of a session that has these namespaces. */
  static NodeAddress of(NodeId node, List<String> namespaces) {
    int index = node.getNamespaceIndex().intValue();
    return new NodeAddress(
        index < namespaces.size() ? namespaces.get(index) : "?",
        node.withNamespaceIndex(UShort.MIN));
  }

  @Override
  public String toString() {
    return "nsu=" + namespaceUri + ";" + identifier.toParseableString().replaceFirst("^ns=0;", "");
  }
}
