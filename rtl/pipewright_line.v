// A line buffer: delays a stream by ITEMS items, which may be 0 and need not be a whole number of beats.
//
// Each enabled clock takes a beat of LANES items, the earliest in the low bits. After rst, all earlier items are zero.
// The store itself is never cleared, so that it can be block RAM (with RAM = 1) or shift-register LUTs: what leaves it
// is held at zero until it has been filled once.
module pipewright_line #(
    parameter WIDTH = 1,
    parameter LANES = 1,
    parameter ITEMS = 16,
    parameter RAM   = 0
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   enable,
    input  wire [LANES*WIDTH-1:0] beat,
    output wire [LANES*WIDTH-1:0] delayed
);
  localparam BITS = LANES * WIDTH;
  localparam BEATS = ITEMS / LANES;
  localparam REST_BITS = ITEMS % LANES * WIDTH;

  wire [BITS-1:0] late;  // by BEATS whole beats

  generate
    if (BEATS < 4) begin : registers
      pipewright_delay #(.WIDTH(BITS), .DEPTH(BEATS)) chain_delay (
          .clk(clk), .rst(rst), .enable(enable), .in_word(beat), .out_word(late));
    end else begin : stored
      localparam DEPTH = BEATS - 1;
      localparam LAST = DEPTH - 1;
      localparam ADDRESS_BITS = $clog2(DEPTH);

      reg [ADDRESS_BITS-1:0] address;
      reg filled;
      wire wraps = address == LAST[ADDRESS_BITS-1:0];
      wire [ADDRESS_BITS-1:0] following = wraps ? 0 : address + 1'b1;
      wire [BITS-1:0] oldest;

      always @(posedge clk)
        if (rst) {filled, address} <= 0;
        else if (enable) {filled, address} <= {filled || wraps, following};

      if (RAM != 0) begin : ring
        // No clock reads the address that it writes.
        (* ram_style = "block", no_rw_check *) reg [BITS-1:0] words[0:LAST];
        reg [BITS-1:0] word;

        always @(posedge clk)
          if (enable) begin
            words[address] <= beat;
            word <= words[following];
          end

        assign oldest = word;
      end else begin : shifted
        pipewright_delay #(.WIDTH(BITS), .DEPTH(DEPTH)) store_delay (
            .clk(clk), .rst(1'b0), .enable(enable), .in_word(beat), .out_word(oldest));
      end

      pipewright_mask #(.WIDTH(BITS)) until_filled (
          .clk(clk), .rst(rst), .enable(enable), .keep(filled), .item(oldest), .masked(late));
    end

    if (REST_BITS == 0) begin : aligned
      assign delayed = late;
    end else begin : rotated
      wire [REST_BITS-1:0] rest;

      pipewright_delay #(.WIDTH(REST_BITS), .DEPTH(1)) rest_delay (
          .clk(clk), .rst(rst), .enable(enable), .in_word(late[BITS-1-:REST_BITS]), .out_word(rest));

      assign delayed = {late[0+:BITS-REST_BITS], rest};
    end
  endgenerate
endmodule
