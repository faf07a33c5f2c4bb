#pragma once

#include "plugin/input/meshes/scanner.h"

namespace gusset {

/// How an XML file of VTK stores its binary arrays.
struct ArrayPacking {
  Scanner::Encoding byte_order;
  NumberType header_type; ///< Of the sizes that stand before the data
  bool is_compressed;     ///< By zlib
  bool is_base64;
};

/// The raw numbers of the array at the start of `packed`. Throws `InputError` at `place`.
std::string unpack_array(std::string_view packed, const ArrayPacking &packing,
                         const Location &place);

} // namespace gusset
