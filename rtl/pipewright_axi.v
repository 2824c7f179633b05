// The shell round every design: AXI4-Lite registers, and an AXI4-Stream in each direction.
//
// A pass begins with a write of START, which holds core_rst for a clock, and ends when the beat with out_last leaves.
// The core sees two ready/valid streams, whether its beats come over AXI4-Stream or through the register window.
// If in_ready and out_valid come from registers, no input of this module reaches an output in the same clock.
module pipewright_axi #(
    parameter [63:0] IDENTIFIER = 0,
    parameter LANES = 1,
    parameter IN_WORDS = 1,  // of 32 bits, in a beat
    parameter OUT_WORDS = 1,
    parameter STEP_BITS = 1,
    parameter PARAMETER_WORDS = 1
) (
    input wire aclk,
    input wire aresetn,

    input  wire [15:0] s_axi_awaddr,
    input  wire        s_axi_awvalid,
    output wire        s_axi_awready,
    input  wire [31:0] s_axi_wdata,
    input  wire [ 3:0] s_axi_wstrb,    // ignored: every write is of a whole word
    input  wire        s_axi_wvalid,
    output wire        s_axi_wready,
    output wire [ 1:0] s_axi_bresp,
    output reg         s_axi_bvalid,
    input  wire        s_axi_bready,
    input  wire [15:0] s_axi_araddr,
    input  wire        s_axi_arvalid,
    output wire        s_axi_arready,
    output reg  [31:0] s_axi_rdata,
    output wire [ 1:0] s_axi_rresp,
    output reg         s_axi_rvalid,
    input  wire        s_axi_rready,

    input  wire [ 32*IN_WORDS-1:0] s_axis_tdata,
    input  wire                    s_axis_tlast,
    input  wire                    s_axis_tvalid,
    output wire                    s_axis_tready,
    output wire [32*OUT_WORDS-1:0] m_axis_tdata,
    output wire                    m_axis_tlast,
    output wire                    m_axis_tvalid,
    input  wire                    m_axis_tready,

    output reg                           core_rst,
    output reg  [         STEP_BITS-1:0] step,
    output reg  [                  31:0] items,
    output reg  [32*PARAMETER_WORDS-1:0] parameters,
    output wire [       32*IN_WORDS-1:0] in_data,
    input  wire                          in_last,     // the core expects its last beat
    output wire                          in_valid,
    input  wire                          in_ready,
    input  wire [      32*OUT_WORDS-1:0] out_data,
    input  wire                          out_last,
    input  wire                          out_valid,
    output wire                          out_ready
);
  // Word addresses. host/registers.h describes each register.
  localparam [13:0] AT_MAGIC = 0, AT_IDENTIFIER_LOW = 1, AT_IDENTIFIER_HIGH = 2, AT_LANES = 3, AT_CONTROL = 4;
  localparam [13:0] AT_STATUS = 5, AT_STEP = 6, AT_ITEMS = 7, AT_CYCLES_LOW = 8, AT_CYCLES_HIGH = 9;
  localparam [13:0] AT_DATA_IN = 10, AT_DATA_OUT = 11, AT_PARAMETERS = 64;
  localparam [31:0] MAGIC = 32'h50570001;

  reg writing, starting, windowed, busy, done, misframed;
  reg [47:0] cycles;
  wire [13:0] write_at = s_axi_awaddr[15:2], read_at = s_axi_araddr[15:2];
  wire reading = s_axi_arvalid && s_axi_arready;
  wire start = writing && write_at == AT_CONTROL && s_axi_wdata[0];

  wire [32*IN_WORDS-1:0] window_beat;
  wire [31:0] window_word;
  wire window_full, window_emptied, window_misused;
  wire window_room = busy && windowed && !window_full;
  wire window_result = busy && windowed && out_valid;
  pipewright_axi_window #(.IN_WORDS(IN_WORDS), .OUT_WORDS(OUT_WORDS)) window (
      .clk(aclk), .rst(core_rst),
      .write(writing && write_at == AT_DATA_IN), .may_write(window_room), .written_word(s_axi_wdata),
      .in_beat(window_beat), .full(window_full), .taken(in_valid && in_ready),
      .read(reading && read_at == AT_DATA_OUT), .may_read(window_result), .read_word(window_word),
      .out_beat(out_data), .emptied(window_emptied), .misused(window_misused)
  );

  assign in_data = windowed ? window_beat : s_axis_tdata;
  assign in_valid = busy && (windowed ? window_full : s_axis_tvalid);
  assign s_axis_tready = busy && !windowed && in_ready;
  assign m_axis_tdata = out_data;
  assign m_axis_tlast = out_last;
  assign m_axis_tvalid = busy && !windowed && out_valid;
  assign out_ready = busy && (windowed ? window_emptied : m_axis_tready);

  always @(posedge aclk) begin
    starting <= aresetn && start;
    core_rst <= !aresetn || start;
    if (!aresetn || start) begin
      {busy, done, misframed} <= 0;
      windowed <= aresetn && s_axi_wdata[1];
    end else begin
      if (starting) {busy, done} <= items == 0 ? 2'b01 : 2'b10;
      else if (out_valid && out_ready && out_last) {busy, done} <= 2'b01;
      if (s_axis_tvalid && s_axis_tready && s_axis_tlast != in_last) misframed <= 1'b1;
    end
    if (core_rst) cycles <= 0;
    else if (busy) cycles <= cycles + 1'b1;
  end

  assign {s_axi_awready, s_axi_wready} = {2{writing}};
  assign s_axi_bresp = 0;
  always @(posedge aclk)
    if (!aresetn) {writing, s_axi_bvalid, step, items} <= 0;
    else begin
      writing <= s_axi_awvalid && s_axi_wvalid && !writing && !s_axi_bvalid;
      s_axi_bvalid <= writing || (s_axi_bvalid && !s_axi_bready);
      if (writing && write_at == AT_STEP) step <= s_axi_wdata[STEP_BITS-1:0];
      if (writing && write_at == AT_ITEMS) items <= s_axi_wdata;
    end

  genvar at;
  generate
    for (at = 0; at < PARAMETER_WORDS; at = at + 1) begin : parameter_words
      localparam [13:0] OFFSET = at;
      always @(posedge aclk)
        if (!aresetn) parameters[32*at+:32] <= 0;
        else if (writing && write_at == AT_PARAMETERS + OFFSET) parameters[32*at+:32] <= s_axi_wdata;
    end
  endgenerate

  assign s_axi_arready = !s_axi_rvalid;
  assign s_axi_rresp = 0;
  always @(posedge aclk) begin
    s_axi_rvalid <= aresetn && (reading || (s_axi_rvalid && !s_axi_rready));
    if (reading)
      case (read_at)
        AT_MAGIC: s_axi_rdata <= MAGIC;
        AT_IDENTIFIER_LOW: s_axi_rdata <= IDENTIFIER[31:0];
        AT_IDENTIFIER_HIGH: s_axi_rdata <= IDENTIFIER[63:32];
        AT_LANES: s_axi_rdata <= LANES;
        AT_STATUS: s_axi_rdata <= {26'd0, window_misused, misframed, window_result, window_room, done, busy};
        AT_STEP: s_axi_rdata <= {{(32 - STEP_BITS) {1'b0}}, step};
        AT_ITEMS: s_axi_rdata <= items;
        AT_CYCLES_LOW: s_axi_rdata <= cycles[31:0];
        AT_CYCLES_HIGH: s_axi_rdata <= {16'd0, cycles[47:32]};
        AT_DATA_OUT: s_axi_rdata <= window_word;
        default: s_axi_rdata <= 0;
      endcase
  end

  wire unused = &{1'b0, s_axi_wstrb, s_axi_awaddr[1:0], s_axi_araddr[1:0]};
endmodule
