// The probes in the view: their readings, rulers, protractors, gates, paths and free-body diagrams.
#pragma once

#include "app/picking.h"
#include "app/workspace.h"

namespace wobble {

void mark_probes(const Workspace& workspace, std::size_t pane, const PaneView& view);

}  // namespace wobble
