//! A program that calls a compiled function, and exits with 0 if it gives the expected results.

use dslx_bits::{Type, Value};
use dslx_jit::{EntryPoint, Layout, bytes_of};

use crate::spelling::byte_list;

/// The calls to make, which it can write as C++ or as LLVM IR.
pub struct MainProgram<'a> {
    /// The compiled function.
    pub entry: &'a EntryPoint,
    /// Says which bytes of a result are padding, and so are not compared.
    pub result_type: &'a Type,
    /// The arguments as a tuple, and the result.
    pub calls: &'a [(Value, Value)],
}

impl MainProgram<'_> {
    /// Marks the bits that are not padding.
    fn mask(&self) -> Vec<u8> {
        bytes_of(&self.result_type.ones())
    }

    /// The whole of `main.cc`, to be linked with the object.
    pub fn cpp(&self) -> String {
        let (symbol, size) = (&self.entry.symbol, Layout::of(self.result_type).size);
        let call = |(arguments, result): &(Value, Value)| {
            format!(
                "  {{\n    alignas(8) static const std::uint8_t arguments[] = {};\n    static const std::uint8_t expected[] = {};\n    if (!Gives(arguments, expected)) return 1;\n  }}\n",
                byte_list(&bytes_of(arguments)),
                byte_list(&bytes_of(result))
            )
        };
        format!(
            "#include <cstdint>

extern \"C\" std::uint32_t {symbol}(void* unused, void* scratch, const void* arguments, void* result);

static bool Gives(const std::uint8_t* arguments, const std::uint8_t* expected) {{
  static const std::uint8_t mask[] = {mask};
  static std::uint64_t scratch[{words}];
  alignas(8) static std::uint8_t result[{size}];
  if ({symbol}(nullptr, scratch, arguments, result) != 0) return false;
  for (std::uint64_t at = 0; at < {size}; ++at) {{
    if ((result[at] & mask[at]) != expected[at]) return false;
  }}
  return true;
}}

int main() {{
{calls}  return 0;
}}
",
            mask = byte_list(&self.mask()),
            words = self.entry.frame_size.div_ceil(8).max(1),
            calls = self.calls.iter().map(call).collect::<String>(),
        )
    }

    /// LLVM IR that is linked with the function's.
    pub fn llvm_ir(&self) -> String {
        format!(
            "declare i32 @{}(ptr, ptr, ptr, ptr)\n{}",
            self.entry.symbol,
            self.llvm_ir_to_append()
        )
    }

    /// LLVM IR that follows the function's, in the same module.
    pub fn llvm_ir_to_append(&self) -> String {
        let (symbol, size) = (&self.entry.symbol, Layout::of(self.result_type).size);
        let (mut constants, mut calls) = (constant("mask", &self.mask()), String::new());
        for (at, (arguments, result)) in self.calls.iter().enumerate() {
            constants += &(constant(&format!("arguments{at}"), &bytes_of(arguments))
                + &constant(&format!("expected{at}"), &bytes_of(result)));
            calls += &format!(
                "  %ok{at} = call i1 @main.gives(ptr @main.arguments{at}, ptr @main.expected{at})\n  br i1 %ok{at}, label %after{at}, label %wrong\nafter{at}:\n"
            );
        }
        format!(
            "
{constants}@main.scratch = private global [{scratch} x i8] zeroinitializer, align 8
@main.result = private global [{size} x i8] zeroinitializer, align 8

define private i1 @main.gives(ptr %arguments, ptr %expected) {{
start:
  %status = call i32 @{symbol}(ptr null, ptr @main.scratch, ptr %arguments, ptr @main.result)
  %passed = icmp eq i32 %status, 0
  br i1 %passed, label %compare, label %done
compare:
  %at = phi i64 [0, %start], [%next, %compare]
  %actual.at = getelementptr i8, ptr @main.result, i64 %at
  %mask.at = getelementptr i8, ptr @main.mask, i64 %at
  %expected.at = getelementptr i8, ptr %expected, i64 %at
  %stored = load i8, ptr %actual.at
  %actual = freeze i8 %stored
  %mask = load i8, ptr %mask.at
  %wanted = load i8, ptr %expected.at
  %masked = and i8 %actual, %mask
  %same = icmp eq i8 %masked, %wanted
  %next = add i64 %at, 1
  %more = icmp ult i64 %next, {size}
  %again = and i1 %same, %more
  br i1 %again, label %compare, label %done
done:
  %verdict = phi i1 [false, %start], [%same, %compare]
  ret i1 %verdict
}}

define i32 @main() {{
start:
{calls}  ret i32 0
wrong:
  ret i32 1
}}
",
            scratch = self.entry.frame_size.max(1),
        )
    }
}

fn constant(name: &str, bytes: &[u8]) -> String {
    let text: String = bytes.iter().map(|byte| format!("\\{byte:02X}")).collect();
    format!("@main.{name} = private constant [{} x i8] c\"{text}\", align 8\n", bytes.len())
}
