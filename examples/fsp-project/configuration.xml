<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!-- Cut down to what concerns the camera, so it is for ceu check and not for e2 studio. -->
<raConfiguration version="12">
  <generalSettings>
    <option key="CPU" value="RA8D1"/>
    <option key="#TargetName#" value="R7FA8D1BHECBD"/>
    <option key="#FSPVersion#" value="6.3.0"/>
  </generalSettings>
  <raModuleConfiguration>
    <module id="module.driver.ceu_on_capture.1">
      <property id="module.driver.ceu.name" value="g_ceu0"/>
      <property id="module.driver.ceu.capture_format" value="module.driver.ceu.capture_format.data_synchronous"/>
      <property id="module.driver.ceu.bus_size" value="module.driver.ceu.bus_size.8_bit"/>
      <property id="module.driver.ceu.hsync_polarity" value="module.driver.ceu.hsync_polarity.high"/>
      <property id="module.driver.ceu.vsync_polarity" value="module.driver.ceu.vsync_polarity.high"/>
      <property id="module.driver.ceu.input_order" value="module.driver.ceu.input_order.cb0y0cr0y1"/>
      <property id="module.driver.ceu.byte_swapping" value=""/>
      <property id="module.driver.ceu.burst_mode" value="module.driver.ceu.burst_mode.x8"/>
      <property id="module.driver.ceu.output_format" value="module.driver.ceu.output_format.YCbCr422"/>
      <property id="module.driver.ceu.h_output_size" value="0"/>
      <property id="module.driver.ceu.v_output_size" value="0"/>
      <property id="module.driver.ceu.p_callback" value="on_capture"/>
      <property id="module.driver.ceu.ipl" value="board.icu.common.irq.priority12"/>
      <property id="module.driver.ceu.interrupts_enabled.cpeie" value="module.driver.ceu.interrupts_enabled.cpeie.enabled"/>
      <property id="module.driver.ceu.interrupts_enabled.hdie" value="module.driver.ceu.interrupts_enabled.hdie.disabled"/>
      <property id="module.driver.ceu.interrupts_enabled.vdie" value="module.driver.ceu.interrupts_enabled.vdie.disabled"/>
      <property id="module.driver.ceu.interrupts_enabled.cdtofie" value="module.driver.ceu.interrupts_enabled.cdtofie.enabled"/>
      <property id="module.driver.ceu.interrupts_enabled.ighsie" value="module.driver.ceu.interrupts_enabled.ighsie.disabled"/>
      <property id="module.driver.ceu.interrupts_enabled.igvsie" value="module.driver.ceu.interrupts_enabled.igvsie.disabled"/>
      <property id="module.driver.ceu.interrupts_enabled.vbpie" value="module.driver.ceu.interrupts_enabled.vbpie.enabled"/>
      <property id="module.driver.ceu.interrupts_enabled.nhdie" value="module.driver.ceu.interrupts_enabled.nhdie.disabled"/>
      <property id="module.driver.ceu.interrupts_enabled.nvdie" value="module.driver.ceu.interrupts_enabled.nvdie.enabled"/>
      <property id="module.driver.ceu.x_pixels" value="320"/>
      <property id="module.driver.ceu.y_pixels" value="240"/>
      <property id="module.driver.ceu.x_start_pixel" value="0"/>
      <property id="module.driver.ceu.y_start_pixel" value="0"/>
      <property id="module.driver.ceu.dsel" value="module.driver.ceu.dsel.rising"/>
      <property id="module.driver.ceu.hdsel" value="module.driver.ceu.hdsel.rising"/>
      <property id="module.driver.ceu.vdsel" value="module.driver.ceu.vdsel.rising"/>
      <property id="module.driver.ceu.image_buffer_size" value="0"/>
    </module>
    <module id="module.driver.timer_on_gpt.2">
      <property id="module.driver.timer.name" value="g_xclk"/>
      <property id="module.driver.timer.channel" value="3"/>
      <property id="module.driver.timer.period" value="24000"/>
      <property id="module.driver.timer.unit" value="module.driver.timer.unit.unit_frequency_khz"/>
      <property id="module.driver.timer.gtioca_output_enabled" value="module.driver.timer.gtioca_output_enabled.true"/>
    </module>
    <module id="module.driver.i2c_on_iic_master.3">
      <property id="module.driver.i2c.name" value="g_sccb"/>
      <property id="module.driver.i2c.channel" value="1"/>
      <property id="module.driver.i2c.slave" value="0x3C"/>
      <property id="module.driver.i2c.p_callback" value="on_sccb"/>
    </module>
    <context id="_hal.0">
      <stack module="module.driver.ceu_on_capture.1"/>
      <stack module="module.driver.timer_on_gpt.2"/>
      <stack module="module.driver.i2c_on_iic_master.3"/>
    </context>
  </raModuleConfiguration>
</raConfiguration>
