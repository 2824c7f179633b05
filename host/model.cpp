// Compiled once for each configuration, with the C++ that Verilator writes for its wrapper.
#include "model.h"

#include <cstring>
#include <type_traits>

#include "Vtop.h"

namespace {

struct Instance {
  VerilatedContext context;
  Vtop *top;
};

// Verilator holds a port in one integer of 32 or 64 bits, or in an array of 32-bit words.
template <typename Port>
constexpr size_t wordsOf = sizeof(std::remove_reference_t<Port>) / sizeof(uint32_t);

void put(IData &port, const uint32_t *words) { port = words[0]; }
void put(QData &port, const uint32_t *words) { port = QData{words[1]} << 32 | words[0]; }
template <size_t Words>
void put(VlWide<Words> &port, const uint32_t *words) {
  std::memcpy(port.data(), words, sizeof port);
}

void get(IData port, uint32_t *words) { words[0] = port; }
void get(QData port, uint32_t *words) {
  words[0] = static_cast<uint32_t>(port);
  words[1] = static_cast<uint32_t>(port >> 32);
}
template <size_t Words>
void get(const VlWide<Words> &port, uint32_t *words) {
  std::memcpy(words, port.data(), sizeof port);
}

void *create(int seed) {
  const int randomBits = 2;
  auto *instance = new Instance;
  Verilated::threadContextp(&instance->context);
  instance->context.threads(1);
  instance->context.randReset(randomBits);
  instance->context.randSeed(seed);
  instance->top = new Vtop{&instance->context};
  return instance;
}

// Several regions hold models at once, and Verilator keeps one current context for the thread.
Instance *enter(void *model) {
  auto *instance = static_cast<Instance *>(model);
  Verilated::threadContextp(&instance->context);
  return instance;
}

void tick(void *model, pw_pins *pins) {
  Vtop &top = *enter(model)->top;
  top.aresetn = !pins->reset;
  top.s_axi_awaddr = top.s_axi_araddr = static_cast<SData>(pins->address);
  top.s_axi_awvalid = pins->awvalid;
  top.s_axi_wdata = pins->wdata;
  top.s_axi_wstrb = 0xf;
  top.s_axi_wvalid = pins->wvalid;
  top.s_axi_bready = pins->bready;
  top.s_axi_arvalid = pins->arvalid;
  top.s_axi_rready = pins->rready;
  top.s_axis_tvalid = pins->in_valid;
  top.s_axis_tlast = pins->in_last;
  top.m_axis_tready = pins->out_ready;
  if (pins->in_data) put(top.s_axis_tdata, pins->in_data);
  top.aclk = 0;
  top.eval();

  pins->awready = top.s_axi_awready;
  pins->wready = top.s_axi_wready;
  pins->bvalid = top.s_axi_bvalid;
  pins->arready = top.s_axi_arready;
  pins->rvalid = top.s_axi_rvalid;
  pins->rdata = top.s_axi_rdata;
  pins->in_ready = top.s_axis_tready;
  pins->out_valid = top.m_axis_tvalid;
  pins->out_last = top.m_axis_tlast;
  if (pins->out_data && pins->out_valid) get(top.m_axis_tdata, pins->out_data);
  top.aclk = 1;
  top.eval();
}

void destroy(void *model) {
  Instance *instance = enter(model);
  instance->top->final();
  delete instance->top;
  delete instance;
}

}  // namespace

extern "C" const pw_model pw_this_model = {
    wordsOf<decltype(Vtop::s_axis_tdata)>, wordsOf<decltype(Vtop::m_axis_tdata)>, create, tick, destroy};
