/** Self-contained HTML reports. */
@NullMarked
package rondo.server.tools.report;

import org.jspecify.annotations.NullMarked;
