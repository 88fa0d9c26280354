/** Self-contained HTML reports, and what they share with the operator page. */
@NullMarked
package rondo.server.report;

import org.jspecify.annotations.NullMarked;
